using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SpiderHost.Practice;

/// <summary>A small made-up site on a loopback port, so that a spider can be tried with no network.</summary>
internal sealed class PracticeSite(WebApplication server) : IAsyncDisposable
{
    private static readonly string[] Parts =
    [
        "shop/page-1.html",
        "hostile/page-1.html",
        "tenders/",
        "manual/index.html",
        "members/orders",
        "app/late",
        "app/scroll",
        "app/more",
        "app/login",
        "app/moved",
    ];

    public string Origin => server.Urls.Single();

    /// <summary>Port 0 takes a free one.</summary>
    public static async Task<PracticeSite> Start(int port = 0)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        var server = builder.Build();
        var members = new MemberPages();
        var hostile = new HostilePages();
        server.Run(http => Serve(http, members, hostile));
        await server.StartAsync();
        return new PracticeSite(server);
    }

    /// <summary>
    /// The arguments that point a spider at its part of the site. A spider of any other name gets the shop.
    /// </summary>
    public Dictionary<string, string> ArgumentsFor(string spider) =>
        spider.Split('/')[^1] switch
        {
            "tenders" => new() { ["url"] = $"{Origin}/tenders/" },
            "manual" => new() { ["url"] = $"{Origin}/manual/index.html" },
            "members" => new() { ["url"] = $"{Origin}/members/orders", ["login"] = $"{Origin}/members/login" },
            _ => new() { ["url"] = $"{Origin}/shop/page-1.html" },
        };

    public ValueTask DisposeAsync() => server.DisposeAsync();

    private static async Task Serve(HttpContext http, MemberPages members, HostilePages hostile)
    {
        Answer? answer = http.Request.Path.Value!.Split('/', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [] => Html.Page("Practice site", Html.Each(Parts, part => $"""<p><a href="/{part}">{part}</a></p>""")),
            ["shop", .. var rest] => ShopPages.Find(rest),
            ["hostile", .. var rest] => hostile.Find(rest),
            ["tenders", .. var rest] => TenderPages.Find(rest, http.Request.Query),
            ["manual", var name] => ManualPages.Find(name),
            ["app", var name] => AppPages.Find(name, http),
            ["members", .. var rest] => await members.Find(rest, http),
            _ => null,
        };
        await (answer ?? new Answer(Html.Page("Not found", "")) { Status = StatusCodes.Status404NotFound }).Send(
            http.Response
        );
    }

    // Ctrl-C belongs to the crawl, which needs the site until its last page is in.
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
