namespace SpiderHost.Cli.Projects;

/// <summary>The files that `new` starts from.</summary>
internal static class Templates
{
    public static string Read(string file)
    {
        using var template = new StreamReader(
            typeof(Templates).Assembly.GetManifestResourceStream($"templates/{file}")!
        );
        return template.ReadToEnd();
    }
}
