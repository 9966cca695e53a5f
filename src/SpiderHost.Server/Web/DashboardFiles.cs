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
        routes.MapMethods("/", ["GET", "HEAD"], http => SendFile(http, "index.html"));
        routes.MapGet("/dashboard/{name}", http => SendFile(http, (string)http.Request.RouteValues["name"]!));
    }

    private static async Task SendFile(HttpContext http, string name)
    {
        await using var file = typeof(DashboardFiles).Assembly.GetManifestResourceStream($"dashboard/{name}");
        var isKnown = new FileExtensionContentTypeProvider().TryGetContentType(name, out var type);
        var result = file is null || !isKnown ? Results.NotFound() : Results.Stream(file, $"{type}; charset=utf-8");
        await result.ExecuteAsync(http);
    }
}
