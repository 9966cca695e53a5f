namespace SpiderHost.Testing;

public class TempFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("spiderhost-test-").FullName;

    public string this[string relativePath] => Path.Combine(Root, relativePath);

    public string Write(string relativePath, string text) =>
        Write(relativePath, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string relativePath, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[relativePath]));
        File.WriteAllBytes(this[relativePath], content);
        return this[relativePath];
    }

    public string Read(string relativePath) => File.ReadAllText(this[relativePath]);

    public string[] Lines(string relativePath) =>
        File.Exists(this[relativePath]) ? File.ReadAllLines(this[relativePath]) : [];

    public void Dispose()
    {
        Cleanup();
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Ends whatever still uses the folder.</summary>
    protected virtual void Cleanup() { }
}
