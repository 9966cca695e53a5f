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

    /// <summary>
    /// Escapes only what JSON needs, so that people can read the text and secrets can be found in it.
    /// </summary>
    public static JsonSerializerOptions Unescaped { get; } =
        new(Options) { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>For what a caller sends: a member that is missing or null is an error, unless it is optional.</summary>
    public static JsonSerializerOptions Strict { get; } =
        new(Options) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };
}
