using System.Net;
using System.Net.Sockets;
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
    /// <summary>The task need not be awaited, since the crawl itself meets and reports any fault.</summary>
    public static Task Start() => DedicatedThread.Run(LoadLibraries);

    private static void LoadLibraries()
    {
        ReadPage();
        Download().GetAwaiter().GetResult();
    }

    private static void ReadPage()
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
    }

    private static async Task Download()
    {
        _ = AddressGuard.IsPrivate(IPAddress.Parse("127.0.0.1"));
        new Socket(SocketType.Stream, ProtocolType.Tcp).Dispose();
        using var clients = new HttpClients(new CertificateValidator(new CurrentSettings(new Settings())))
        {
            Connect = (_, _) => new(new CannedReply()),
        };
        using var message = new HttpRequestMessage(HttpMethod.Get, "http://localhost/")
        {
            Headers = { { "Accept", "*/*" } },
        };
        var deadline = new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromMinutes(1)).Build();
        await deadline.ExecuteOutcomeAsync<HttpResponseMessage, HttpRequestMessage>(
            async (context, sent) =>
            {
                using var reply = await clients.For(proxy: null).SendAsync(sent, context.CancellationToken);
                await BodyReader.Read(
                    await reply.Content.ReadAsStreamAsync(),
                    reply.Content.Headers.ContentLength,
                    limit: 1,
                    default
                );
                return Outcome.FromResult(reply);
            },
            ResilienceContextPool.Shared.Get(),
            message
        );
    }

    /// <summary>A connection that reaches no network. It takes any request, and gives one reply.</summary>
    private sealed class CannedReply() : MemoryStream("HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na"u8.ToArray())
    {
        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken) =>
            default;

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken)
        {
            // A real reply has to be waited for, which takes other code than one that is there already.
            await Task.Yield();
            return Read(buffer.Span);
        }
    }
}
