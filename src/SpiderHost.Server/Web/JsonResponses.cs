using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>JSON replies in Scrapyd's envelope.</summary>
internal static class JsonResponses
{
    public static Task Ok(HttpContext http, object content) => Send(http, "ok", content);

    public static Task Error(HttpContext http, string message, int status)
    {
        http.Response.StatusCode = status;
        return Send(http, "error", new { message });
    }

    private static async Task Send(HttpContext http, string status, object content)
    {
        var json = content as JsonObject ?? JsonSerializer.SerializeToNode(content, ServerJson.Options)!.AsObject();
        json.Insert(0, "status", status);
        json.Insert(0, "node_name", Environment.MachineName);
        byte[] body = [.. JsonSerializer.SerializeToUtf8Bytes(json, ServerJson.Unescaped), (byte)'\n'];
        (http.Response.ContentType, http.Response.ContentLength) = ("application/json", body.Length);
        await http.Response.Body.WriteAsync(body);
    }
}
