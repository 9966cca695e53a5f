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
    public string Origin => server.Urls.Single();

    /// <summary>Port 0 takes a free one.</summary>
    public static async Task<PracticeSite> Start(int port = 0)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        var server = builder.Build();
        server.Run(Serve);
        await server.StartAsync();
        return new PracticeSite(server);
    }

    /// <summary>The arguments that point a spider at its part of the site. A spider of any other name gets the shop.</summary>
    public Dictionary<string, string> ArgumentsFor(string spider) => spider.Split('/')[^1] switch
    {
        "tenders" => new() { ["url"] = $"{Origin}/tenders/" },
        "manual" => new() { ["url"] = $"{Origin}/manual/index.html" },
        _ => new() { ["url"] = $"{Origin}/shop/page-1.html" },
    };

    public ValueTask DisposeAsync() => server.DisposeAsync();

    private static async Task Serve(HttpContext http)
    {
        var page = http.Request.Path.Value!.Split('/', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [] => Html.Page("Practice site", """<a href="/shop/page-1.html">Shop</a> <a href="/tenders/">Tenders</a> <a href="/manual/index.html">Manual</a>"""),
            ["shop", .. var rest] => ShopPages.Find(rest),
            ["tenders", .. var rest] => TenderPages.Find(rest, http.Request.Query),
            ["manual", var name] => ManualPages.Find(name),
            _ => null,
        };
        http.Response.StatusCode = page is null ? StatusCodes.Status404NotFound : StatusCodes.Status200OK;
        http.Response.ContentType = "text/html; charset=utf-8";
        await http.Response.WriteAsync(page ?? Html.Page("Not found", ""));
    }

    // Ctrl-C belongs to the crawl, which needs the site until its last page is in.
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
