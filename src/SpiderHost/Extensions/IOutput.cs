namespace SpiderHost;

/// <summary>
/// A format or destination of your own. Mark the class with <see cref="OutputAttribute"/>, and give it a constructor
/// that takes an <see cref="OutputOptions"/>; throw there if the target is bad. If it is disposable, it is disposed
/// when the run ends or its code is reloaded.
/// </summary>
public interface IOutput
{
    /// <summary>
    /// Writes the next items for good. If the process dies meanwhile, the same ones come again on resume.
    /// </summary>
    Task Write(IReadOnlyList<Item> items);
}

/// <summary>Names the file extension or URL scheme that picks an <see cref="IOutput"/>, such as <c>md</c>.</summary>
/// <param name="format">The extension without its dot, or the scheme without its colon.</param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class OutputAttribute(string format) : Attribute
{
    /// <summary>The extension or scheme.</summary>
    public string Format { get; } = format;
}

/// <summary>What an <see cref="IOutput"/> is opened with.</summary>
public sealed class OutputOptions
{
    /// <summary>A file's full path, or a URL.</summary>
    public required string Target { get; init; }

    /// <summary>
    /// True if what the target holds is to be replaced: it was given with -O, and has had none of this job's items.
    /// </summary>
    public bool Replace { get; init; }
}
