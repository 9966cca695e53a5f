using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Projects;

namespace SpiderHost.Server.Web;

/// <summary>Scrapyd's addversion.json, which uploads a version of a project.</summary>
internal sealed class AddVersionEndpoint(ProjectStore projects, AccessMiddleware access)
{
    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/addversion.json", AddVersion);

    private async Task AddVersion(HttpContext http)
    {
        access.RequireLogin("uploads");

        // The limit is lifted for a body that is refused anyway. Kestrel then drains it for a few seconds instead of
        // closing the connection, so the sender can read the error.
        var isTooLarge = http.Request.ContentLength > ProjectArchive.MaxBytes;
        http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = isTooLarge
            ? null
            : ProjectArchive.MaxBytes;
        if (isTooLarge)
            throw new UsageException($"egg is larger than {ProjectArchive.MaxBytes >> 20} MB");
        var parameters = await RequestParameters.Read(http.Request, keepFiles: true);
        var (project, version) = (parameters.TakeRequired("project"), parameters.TakeRequired("version"));
        await using var egg = parameters.Files?.GetFile("egg")?.OpenReadStream()
            ?? new MemoryStream(Encoding.UTF8.GetBytes(parameters.TakeRequired("egg")));
        await JsonResponses.Ok(
            http,
            new
            {
                project,
                version,
                spiders = await projects.Add(project, ProjectStore.ToStoredVersion(version), egg),
            }
        );
    }
}
