using System.Text;
using SpiderHost.Hosting;

namespace SpiderHost.Tests;

internal static class Pages
{
    public const string Url = "http://example.test/shop/list.html";

    public static Response Html(string html, string url = Url) => Of(Encoding.UTF8.GetBytes(html), "text/html", url);

    public static Response Xml(string xml) => Of(Encoding.UTF8.GetBytes(xml), "application/xml");

    public static Response Of(byte[] body, string? contentType, string url = Url) =>
        new(
            new Request(url),
            200,
            contentType is null ? Headers.Empty : Headers.Empty.With("Content-Type", contentType),
            body
        )
        {
            Diagnostics = new CrawlDiagnostics(new Stats(), Serilog.Core.Logger.None),
        };
}
