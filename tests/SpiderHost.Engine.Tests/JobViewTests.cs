using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class JobViewTests : TempFolder
{
    [Fact]
    public void A_job_that_is_starting_is_told_from_one_that_ended_with_nothing_stored()
    {
        string Refusal() => Assert.Throws<UsageException>(() => SqliteJobView.Open(this["job"])).Message;

        using (SqliteJobStore.Open(this["job"], new Secrets(_ => null)))
            Assert.Contains("is just starting", Refusal());
        Assert.Contains("ended before it stored anything", Refusal());
    }
}
