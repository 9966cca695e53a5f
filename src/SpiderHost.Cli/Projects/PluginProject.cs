using System.Security;
using SpiderHost.Loading.Scripts;

namespace SpiderHost.Cli.Projects;

/// <summary>Writes a C# project that builds into the spiders folder, and needs no package to do so.</summary>
internal static class PluginProject
{
    private const string ParentFolder = "plugins";

    /// <summary>Returns the path of the project file.</summary>
    public static string Write(Project project, string spider, string className, string source)
    {
        var name = spider.Replace('/', '-');
        var (folder, output) = (Path.Combine(ParentFolder, name), Path.Combine(project.SpidersPath, name));
        if (new[] { folder, output }.FirstOrDefault(Path.Exists) is { } taken)
            throw new UsageException($"{taken} exists already. Choose another name, or delete it first.");

        CopyHostLibraries(Directory.CreateDirectory(Path.Combine(folder, "lib")).FullName);
        File.WriteAllText(Path.Combine(folder, $"{className}.cs"), source);
        File.WriteAllText(Path.Combine(folder, ".gitignore"), "obj/\n");
        var projectFile = Path.Combine(folder, $"{name}.csproj");
        File.WriteAllText(
            projectFile,
            Templates
                .Read("plugin-project.txt")
                .Replace("OUTPUT", SecurityElement.Escape(Path.GetRelativePath(folder, output).Replace('\\', '/')))
                .Replace(">ASSEMBLY<", $">{className}Plugin<")
        );
        return projectFile;
    }

    /// <summary>The libraries are copied, because the tool's own folder moves with each update.</summary>
    public static void CopyHostLibraries(string folder)
    {
        foreach (var library in ScriptEnvironment.HostLibraries)
        {
            foreach (var file in new[] { library, Path.ChangeExtension(library, ".xml") }.Where(File.Exists))
                File.Copy(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
        }
    }
}
