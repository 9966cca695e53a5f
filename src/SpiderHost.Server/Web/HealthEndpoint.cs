using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace SpiderHost.Server.Web;

/// <summary>The health check, which is the only path that needs no login.</summary>
internal static class HealthEndpoint
{
    public const string Path = "/health";

    public static void Map(IEndpointRouteBuilder routes) =>
        routes.MapMethods(Path, ["GET", "HEAD"], http => JsonResponses.Ok(http, new { }));
}
