using SpiderHost.Hosting;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// All that a compile gives. It names no Roslyn type, so that a cached script runs without loading Roslyn.
/// </summary>
internal sealed record CompiledScript(byte[] Assembly, byte[] Symbols, string SpiderType)
{
    /// <summary>The script, the files that it loads and the libraries that it references, each with its hash.</summary>
    public required IReadOnlyDictionary<string, string> Sources { get; init; }

    public required IReadOnlyList<string> Libraries { get; init; }

    public required IReadOnlyList<string> Plugins { get; init; }

    public required IReadOnlyList<SpiderArgument> Arguments { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}
