using System.Reflection;
using System.Reflection.Metadata;
using System.Text.Json;

namespace SpiderHost.Loading;

/// <summary>
/// System.Text.Json remembers each type that it has met, which would keep a script's old versions loaded.
/// </summary>
internal static class JsonTypeCache
{
    /// <summary>Empties it through the hook that the library offers to hot reload.</summary>
    public static void Clear()
    {
        foreach (var handler in typeof(JsonSerializer).Assembly.GetCustomAttributes<MetadataUpdateHandlerAttribute>())
            handler
                .HandlerType.GetMethod("ClearCache", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)
                ?.Invoke(null, [null]);
    }
}
