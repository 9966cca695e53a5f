using Polly;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Most of a run's start is the loading and compiling of libraries, one after another. This has a second core do some
/// of that while the first reads the command line and the spider.
/// </summary>
internal static class WarmUp
{
    // A fault is left for the crawl itself to meet and report.
    public static void Start() => _ = DedicatedThread.Run(LoadLibraries);

    private static void LoadLibraries()
    {
        using (var database = new Database(":memory:", toWrite: true))
            database.Scalar<long>("SELECT ?1", 1L);

        var request = RequestCodec.Decode(RequestCodec.Encode(new Request("http://localhost/").WithField("a", 1)));
        var page = new Response(
            request,
            200,
            Headers.Empty,
            "<title>a</title><table><td><a class=b href=c>d&amp;</a></table>"u8.ToArray()
        );
        _ = (page.FollowLinks("td a.b"), page.XPath("//a").Text());

        new ResiliencePipelineBuilder<Response>().AddTimeout(TimeSpan.FromMinutes(1)).Build().Execute(() => page);
        using var clients = new HttpClients(new CertificateValidator(new CurrentSettings(new Settings())));
        clients.For(proxy: null);
    }
}
