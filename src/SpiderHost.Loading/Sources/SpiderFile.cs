namespace SpiderHost.Loading.Sources;

/// <summary>A spider's name and the file that defines it. A ready-made spider has no file.</summary>
internal sealed record SpiderFile(string Name, string Path)
{
    public bool IsReadyMade => Path.Length == 0;
}
