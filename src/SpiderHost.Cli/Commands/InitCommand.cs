using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;
using SpiderHost.Loading.Scripts;

namespace SpiderHost.Cli.Commands;

internal sealed class InitCommand(Terminal terminal)
    : ProjectCommand(
        "init",
        "Writes example spiders, spiderhost.json and editor completion into this folder. It replaces no file of yours.",
        "init",
        terminal
    )
{
    private const string ExamplePrefix = "spiders/";

    private const string SettingsText = """
        {
          // Settings for every spider here. "spiderhost settings" lists them all.
          "ConcurrentRequests": 16,
          "ConcurrentRequestsPerDomain": 4,
          "DownloadDelay": 0
        }

        """;

    private static string EditorFolder => DataFolder.For("editor").Replace('\\', '/');

    private static string OmniSharpText =>
        $$"""
            {
              "script": {
                "enabled": true,
                "defaultTargetFramework": "net10.0",
                "enableScriptNuGetReferences": true,
                "rspFilePath": "{{EditorFolder}}/script.rsp"
              }
            }

            """;

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var assembly = typeof(InitCommand).Assembly;
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(ExamplePrefix, StringComparison.Ordinal))
                .Order()
        )
        {
            using var example = new StreamReader(assembly.GetManifestResourceStream(name)!);
            WriteNew(Path.Combine(project.SpidersPath, name[ExamplePrefix.Length..]), await example.ReadToEndAsync());
        }
        await File.WriteAllTextAsync(Path.Combine(project.SpidersPath, SpiderSchema.FileName), SpiderSchema.Text);
        WriteNew(ProjectFile.Name, SettingsText);
        WriteNew("omnisharp.json", OmniSharpText);
        WriteNew(".gitignore", $"{DataFolder.DefaultName}/\n.env\n");
        WriteEditorReferences();
        Terminal.Print("Now try: spiderhost run shop --demo");
        return ExitCode.Finished;
    }

    private void WriteNew(string path, string text)
    {
        var exists = Path.Exists(path);
        if (!exists)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(path, text);
        }
        Terminal.Print($"{(exists ? "kept " : "wrote")} {path}");
    }

    private static void WriteEditorReferences()
    {
        var folder = PrivateFolder.Create(EditorFolder);
        PluginProject.CopyHostLibraries(folder);
        var imports = ScriptEnvironment.Imports.Select(name => $"/u:{name}");
        var references = ScriptEnvironment.HostLibraries.Select(library =>
            $"/r:\"{Path.Combine(folder, Path.GetFileName(library))}\""
        );
        File.WriteAllLines(Path.Combine(folder, "script.rsp"), imports.Concat(references));
    }
}
