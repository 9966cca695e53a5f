using Microsoft.AspNetCore.Http;

namespace SpiderHost.Practice;

internal sealed record Answer(string Body)
{
    public string ContentType { get; init; } = "text/html; charset=utf-8";

    public int Status { get; init; } = StatusCodes.Status200OK;

    public string? Location { get; init; }

    public static implicit operator Answer?(string? html) => html is null ? null : new(html);

    public static Answer RedirectTo(string path) => new("") { Status = StatusCodes.Status302Found, Location = path };

    public Task Send(HttpResponse response)
    {
        (response.StatusCode, response.ContentType, response.Headers.Location) = (Status, ContentType, Location);
        return response.WriteAsync(Body);
    }
}
