using System.Text.Json;
using System.Text.Json.Serialization;

namespace SpiderHost.Server.Jobs;

/// <summary>The JSON conventions of the queue, the HTTP API and the messages to and from child processes.</summary>
internal static class ServerJson
{
    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerDefaults.Web)
        {
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };
}
