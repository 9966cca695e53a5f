using Microsoft.Extensions.Time.Testing;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Tests.Execution;

public class JobLauncherTests : TempFolder
{
    [Fact]
    public async Task A_broken_project_file_holds_jobs_back_and_is_not_read_again_until_the_next_reload()
    {
        var (text, reads) = ("{}", 0);
        JsonSource ReadProjectFile()
        {
            reads++;
            return JsonSource.Parse(text, "spiderhost.json");
        }

        // A job's process is the program `true`, which succeeds at once.
        var options = new ServerOptions(
            Root,
            Root,
            ["true"],
            ReadProjectFile,
            new Secrets(_ => null),
            Serilog.Core.Logger.None
        )
        {
            Clock = new FakeTimeProvider(),
        };
        var settings = new SettingsMonitor(options);
        using var database = ServerDatabase.Open(Root);
        var queue = database.Jobs;
        using var webhook = new WebhookSender(options, settings, queue, default);
        var stores = new JobStoreReader(new EngineWithoutStores(), queue);
        var launcher = new JobLauncher(options, settings, queue, stores, new ProjectStore(options), webhook, default);
        launcher.Recover();
        var number = queue.Add(new ServerJob("default", "s", "j")).Number;

        (text, reads) = ("{", 0);
        for (var call = 0; call < 5; call++)
            launcher.StartPendingJobs();
        Assert.Equal((JobState.Pending, 1), (queue.Find(number).State, reads));

        text = "{}";
        settings.Reload();
        launcher.StartPendingJobs();
        await Wait.Until(() => queue.Find(number).Outcome == Outcome.Succeeded);
        await launcher.StopAll();
    }

    private sealed class EngineWithoutStores : ICrawlEngine
    {
        public IReadOnlyList<string> ExportFormats => [];

        public bool IsQueueUrl(string argument) => false;

        public IEnumerable<string> ListJobFolders() => [];

        public bool StoreExists(string folder) => false;

        public bool IsStoreInUse(string folder) => false;

        public IJobStoreView TryOpenStore(string folder) => null;
    }
}
