using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Tests.Execution;

public class WebhookSenderTests : TempFolder
{
    [Theory]
    [InlineData("", null)]
    [InlineData(":pw@", "Basic OnB3")]
    [InlineData("user@", "Basic dXNlcjo=")]
    [InlineData("user:pw@", "Basic dXNlcjpwdw==")]
    [InlineData("user:p:w@", "Basic dXNlcjpwOnc=")]
    [InlineData("test:123%C2%A3@", "Basic dGVzdDoxMjPCow==")]
    public async Task The_login_in_the_URL_is_sent_as_Basic_authentication(string userInfo, string? header)
    {
        using var site = new TestSite().On("/hook", "");
        var url = site.Url("/hook").Replace("://", $"://{userInfo}");
        var file = JsonSource.Parse($$"""{ "server": { "webhook": "{{url}}" } }""", "spiderhost.json");
        var options = new ServerOptions(Root, Root, [], () => file, new Secrets(_ => null), Serilog.Core.Logger.None);
        using var database = ServerDatabase.Open(Root);
        using var sender = new WebhookSender(options, new SettingsMonitor(options), database.Jobs, default);
        var job = database.Jobs.Add(new ServerJob("default", "s", "j") { OwesWebhook = true });

        sender.Send(job);
        await Wait.Until(() => !database.Jobs.Find(job.Number).OwesWebhook);
        Assert.Equal(header, site.Last("/hook")["Authorization"]);
    }
}
