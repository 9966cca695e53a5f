using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>
/// Maps the two kinds of JSON call: those in Scrapyd's style, and those that only the dashboard makes.
/// </summary>
internal static class Routes
{
    public const string DashboardApi = "/dashboard/api";

    public static readonly string[] Read = ["GET", "HEAD"];
    public static readonly string[] Write = ["POST"];

    public static void MapCall(
        this IEndpointRouteBuilder routes,
        string name,
        string[] methods,
        Func<RequestParameters, Task<object>> handler
    ) =>
        routes.MapMethods($"/{name}.json", methods, async http =>
            await JsonResponses.Ok(http, await handler(await RequestParameters.Read(http.Request)))
        );

    public static void MapDashboard(
        this IEndpointRouteBuilder routes,
        string path,
        string[] methods,
        Func<HttpRequest, Task<object>> handler
    ) =>
        routes.MapMethods($"{DashboardApi}/{path}", methods, async http =>
            await JsonResponses.Ok(http, await handler(http.Request))
        );

    /// <summary>A value from the route or the query string, or else an empty string.</summary>
    public static string Value(this HttpRequest request, string name) =>
        request.RouteValues[name] as string ?? request.Query[name].ToString();

    public static async Task<T> ReadJson<T>(this HttpRequest request) =>
        await JsonSerializer.DeserializeAsync<T>(request.Body, ServerJson.Strict)
        ?? throw new UsageException("The body must be a JSON object.");
}
