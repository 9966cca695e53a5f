using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;

namespace SpiderHost.Server.Web;

/// <summary>Serves the dashboard's page, scripts and styles, which are embedded resources.</summary>
internal static class DashboardFiles
{
    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapMethods("/", ["GET", "HEAD"], SendPage);
        routes.MapGet("/dashboard/{name}", http => SendFile(http, (string)http.Request.RouteValues["name"]!));
    }

    // Behind a proxy the page's address may lack its closing slash, and relative links would then miss.
    private static async Task SendPage(HttpContext http)
    {
        using var reader = new StreamReader(Open("index.html")!);
        var page = await reader.ReadToEndAsync(http.RequestAborted);
        if (ForwardedPrefix.Of(http.Request) is { Length: > 0 } prefix)
            page = page.Replace("=\"./", $"=\"{prefix}/");
        await Results.Text(page, "text/html; charset=utf-8").ExecuteAsync(http);
    }

    private static Stream? Open(string name) =>
        typeof(DashboardFiles).Assembly.GetManifestResourceStream($"dashboard/{name}");

    private static async Task SendFile(HttpContext http, string name)
    {
        await using var file = Open(name);
        var isKnown = new FileExtensionContentTypeProvider().TryGetContentType(name, out var type);
        var result = file is null || !isKnown ? Results.NotFound() : Results.Stream(file, $"{type}; charset=utf-8");
        await result.ExecuteAsync(http);
    }
}
