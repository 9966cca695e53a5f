using SpiderHost;

namespace ExamplePlugin;

/// <summary>An output for <c>-o items.txt</c>: a line for each field, and an empty line after each item.</summary>
[Output("txt")]
public sealed class TextOutput : IOutput
{
    private readonly string _path;

    /// <summary>Opens the file, so that a bad path stops the run before it starts.</summary>
    public TextOutput(OutputOptions options)
    {
        _path = options.Target;
        File.Open(_path, options.Replace ? FileMode.Create : FileMode.Append).Dispose();
    }

    /// <inheritdoc/>
    public Task Write(IReadOnlyList<Item> items) =>
        File.AppendAllLinesAsync(
            _path,
            items.SelectMany(item =>
                item.Keys.Select(name => $"{name}: {item.Get<string>(name)}".ReplaceLineEndings(" ")).Append("")
            )
        );
}
