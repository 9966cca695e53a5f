namespace SpiderHost.Text;

internal static class ShownPath
{
    /// <summary>A path for a message: relative if it lies within the current folder.</summary>
    public static string Of(string path) =>
        Path.GetRelativePath(Environment.CurrentDirectory, path) is var relative
        && relative.StartsWith("..", StringComparison.Ordinal)
            ? path
            : relative;
}
