using System.Text.Json;
using Microsoft.AspNetCore.Http;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Server.Web;

/// <summary>Turns exceptions and unmatched routes into JSON error responses.</summary>
internal sealed class ErrorMiddleware(ServerOptions options)
{
    public async Task Invoke(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: 404 })
                await JsonResponses.Error(http, "there is nothing at this path", 404);
            else if (
                http.Response is { HasStarted: false, StatusCode: 405 }
                && HttpMethods.IsOptions(http.Request.Method)
            )
                AnswerOptions(http.Response);
            else if (http.Response is { HasStarted: false, StatusCode: 405 })
                await JsonResponses.Error(http, $"this path does not take {http.Request.Method}", 405);
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            var path = http.Request.Path.Value!;
            if (!IsClientError(error))
                options.Log.Error("{Path} failed: {Error}", path, error.ToString());
            await JsonResponses.Error(http, options.Secrets.Hide(error.Message), StatusFor(path, error));
        }
    }

    // Routing has found the path but not the method, and has listed the path's methods in Allow.
    private static void AnswerOptions(HttpResponse response)
    {
        response.StatusCode = StatusCodes.Status204NoContent;
        response.Headers.Allow = $"OPTIONS, {response.Headers.Allow}";
    }

    private static bool IsClientError(Exception error) =>
        error
            is UsageException
                or ForbiddenException
                or BadHttpRequestException
                or InvalidDataException
                or JsonException;

    private static int StatusFor(string path, Exception error)
    {
        if (error is ForbiddenException)
            return StatusCodes.Status403Forbidden;

        // Scrapyd's clients read the status in the body, and take any HTTP status but 200 for a broken server.
        var isScrapydCall = path.EndsWith(".json", StringComparison.Ordinal) && path.Count('/') == 1;
        if (isScrapydCall)
            return StatusCodes.Status200OK;
        return IsClientError(error) ? StatusCodes.Status400BadRequest : StatusCodes.Status500InternalServerError;
    }
}
