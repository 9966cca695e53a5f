using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class ExtensionTests : TestCrawl
{
    public ExtensionTests() =>
        Site.On("/", "<a href=/a></a><a href=/b></a><a href=/></a>").On("*", visit => visit.Target + visit["X"]);

    [Fact]
    public async Task Download_middleware_changes_answers_multiplies_and_drops()
    {
        await Run(
            new ExtendedSpider(
                new Step(
                    async (request, next) =>
                        new Uri(request.Url).AbsolutePath switch
                        {
                            "/" => new Response(
                                request,
                                200,
                                Headers.Empty,
                                "<a href=/a></a><a href=/b></a><a href=/c></a>"u8.ToArray()
                            ),
                            "/a" => await next(request.WithHeader("X", "!")),
                            "/b" => new Response(
                                request,
                                200,
                                Headers.Empty,
                                Encoding.UTF8.GetBytes(
                                    (await next(request.WithQuery("n", 1))).Text
                                        + (await next(request.WithQuery("n", 2))).Text
                                )
                            ),
                            _ => throw new DropException("not wanted"),
                        }
                )
            )
        );
        AssertItems("{'Text':'/a!'}", "{'Text':'/b?n=1/b?n=2'}");
        Assert.Equal(
            (0, "requests dropped (not wanted)"),
            (Site.Count("/"), Assert.Single(Report.Diagnostics).Description)
        );
    }

    [Fact]
    public async Task Spider_middleware_sees_the_start_the_output_and_the_exception()
    {
        await Run(new ExtendedSpider(new Wrapper()));
        AssertItems("{'Text':'/a','seen':true}", "{'error':'thrown'}");
        Assert.Equal(ExitCode.Finished, Report.ExitCode);
    }

    [Fact]
    public async Task Pipelines_run_in_order_and_drop_with_a_reason()
    {
        await Run(
            new ExtendedSpider(
                new Pipe(item => item["Text"] is "/b" ? throw new DropException("no b") : new Item(item) { ["n"] = 1 }),
                new Pipe(item => new Item { ["n"] = item.Get<int>("n") + 1 })
            )
        );
        AssertItems("{'n':2}");
        Assert.Equal("items dropped (no b)", Assert.Single(Report.Diagnostics).Description);
    }

    [Theory]
    [InlineData("download")]
    [InlineData("pipeline")]
    [InlineData("listener")]
    public async Task An_extension_that_throws_is_reported_and_contained(string kind)
    {
        await Run(
            new ExtendedSpider(
                kind switch
                {
                    "download" => new Step(
                        (request, next) =>
                            request.Url.EndsWith('b') ? throw new InvalidOperationException("boom") : next(request)
                    ),
                    "pipeline" => new Pipe(item =>
                        item["Text"] is "/b" ? throw new InvalidOperationException("boom") : item
                    ),
                    _ => new Listener(_ => throw new InvalidOperationException("boom")),
                }
            )
        );
        Assert.Contains("{'Text':'/a'}", Items);
        Assert.Contains("InvalidOperationException: boom", Log.ToString());
        Assert.Equal((ExitCode.NotToBeTrusted, true), (Report.ExitCode, Report.IsFinished));
    }

    [Fact]
    public async Task Every_signal_is_sent_and_an_idle_listener_can_keep_the_crawl_open()
    {
        var signals = new List<Signal>();
        var listener = new Listener(signal =>
        {
            signals.Add(signal);
            if (signal.Kind == SignalKind.SpiderIdle)
                signal.Crawl.Schedule(new Request(Site.Url("/throw")));
        });
        var pipe = new Pipe(item =>
            item["Text"] is "/a" ? throw new DropException("a")
            : item["Text"] is "/b" ? throw new InvalidOperationException()
            : item
        );
        Site.On("/", "<a href=/a></a><a href=/b></a><a href=/c></a><a href=/></a>");
        await Run(new ExtendedSpider(listener, pipe));

        var kinds = signals.ConvertAll(signal => signal.Kind);
        Assert.Equal(Enum.GetValues<SignalKind>(), kinds.Distinct().Order());
        Assert.Equal([SignalKind.EngineStarted, SignalKind.SpiderOpened, SignalKind.RequestScheduled], kinds[..3]);
        Assert.Equal([SignalKind.SpiderClosed, SignalKind.EngineStopped], kinds[^2..]);
        Assert.Equal(("finished", 1), (signals[^2].Reason, Site.Count("/throw")));
    }

    private sealed class ExtendedSpider(params IExtension[] extensions) : RootSpider
    {
        protected override IEnumerable<IExtension> Extensions => extensions;

        protected override async IAsyncEnumerable<object> Parse(Response response)
        {
            yield return response.Text == "/throw" ? throw new InvalidOperationException("thrown")
            : response.Depth == 0 ? response.FollowLinks("a")
            : new { response.Text };
        }
    }

    private sealed class Step(Func<Request, Downloader, Task<Response>> download) : IDownloadMiddleware
    {
        public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
            download(request, next);
    }

    private sealed class Pipe(Func<Item, Item> process) : IItemPipeline
    {
        public async Task<Item> Process(Item item, Response? response) => process(item);
    }

    private sealed class Listener(Action<Signal> listen) : ISignalListener
    {
        public async Task OnSignal(Signal signal) => listen(signal);
    }

    private sealed class Wrapper : ISpiderMiddleware
    {
        public IAsyncEnumerable<Request> ProcessStart(IAsyncEnumerable<Request> requests) =>
            requests.SelectMany(request => new[] { request, request with { Url = request.Url + "throw" } });

        public IAsyncEnumerable<object> ProcessOutput(Response response, IAsyncEnumerable<object> output) =>
            output
                .Where(each => each is not Request { Url: [.., 'b'] })
                .Select(each => each is Item item ? new Item(item) { ["seen"] = true } : each);

        public IEnumerable<object> ProcessException(Response response, Exception error) =>
            [new { error = error.Message }];
    }
}
