namespace SpiderHost.Hosting;

/// <summary>One loaded version of a spider: what the loader hands to the engine.</summary>
/// <param name="Name">The name that it is run by.</param>
/// <param name="Create">Makes the spider.</param>
internal sealed record SpiderCode(string Name, Func<ICrawlContext, Spider> Create)
{
    public IReadOnlyList<SpiderArgument> Arguments { get; init; } = [];

    /// <summary>Differs between two versions of the spider's source.</summary>
    public string Version { get; init; } = "";

    /// <summary>
    /// The first class in the script, or else in a plugin, that passes a test. That plugin then counts as used.
    /// </summary>
    public Func<Func<Type, bool>, Type?> FindType { get; init; } = _ => null;

    /// <summary>Lets the code be collected once nothing runs it.</summary>
    public Action Unload { get; init; } = () => { };
}

/// <summary>An argument that a spider reads. Its default is given as the script writes it.</summary>
internal sealed record SpiderArgument(string Name, bool IsRequired, string? Default);
