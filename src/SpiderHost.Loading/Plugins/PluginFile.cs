using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;

namespace SpiderHost.Loading.Plugins;

/// <summary>
/// A plugin's main library, inspected without loading it. Problem says why it cannot be loaded, if so.
/// </summary>
internal sealed record PluginFile(string Path, string AssemblyName, string? Problem)
{
    private static readonly System.Reflection.AssemblyName Host = typeof(Spider).Assembly.GetName();

    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    /// <summary>
    /// A plugin is a library that references SpiderHost. In a published folder it is the one with a .deps.json, and the
    /// rest are its dependencies.
    /// </summary>
    public static List<PluginFile> FindUnder(string root)
    {
        var files = FolderScan.Files(root).ToList();
        var isPublished = FolderScan.InPublishedFolder(root, files);
        return
        [
            .. files
                .Where(file => FolderScan.HasExtension(file, ".dll"))
                .Where(file => !isPublished(file) || File.Exists(System.IO.Path.ChangeExtension(file, ".deps.json")))
                .Select(Inspect)
                .OfType<PluginFile>(),
        ];
    }

    public static string Describe(string path, string problem) =>
        $"The plugin {ShownPath.Of(path)} cannot be loaded: {problem}";

    private static PluginFile? Inspect(string path)
    {
        var name = System.IO.Path.GetFileNameWithoutExtension(path);
        try
        {
            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            using var image = new PEReader(file);
            if (
                image.PEHeaders.SectionHeaders is []
                || image.PEHeaders.SectionHeaders.Max(each => each.PointerToRawData + each.SizeOfRawData) > file.Length
            )
                throw new BadImageFormatException();
            if (!image.HasMetadata || image.GetMetadataReader() is not { IsAssembly: true } metadata)
                return null;

            name = metadata.GetString(metadata.GetAssemblyDefinition().Name);
            var wanted = metadata.AssemblyReferences.Select(metadata.GetAssemblyReference).ToList();
            Version? VersionOf(string assembly) =>
                wanted.Where(each => metadata.StringComparer.Equals(each.Name, assembly)).Max(each => each.Version);
            if (VersionOf(Host.Name!) is not { } version)
                return null;

            string? problem = null;
            if (version > Host.Version)
            {
                problem =
                    $"it was built for SpiderHost {version.ToString(3)}, and this is {Host.Version!.ToString(3)}. "
                    + "Update SpiderHost, or build the plugin against this version.";
            }
            else if (VersionOf("System.Runtime")?.Major > Environment.Version.Major)
            {
                problem = $"it was built for a newer .NET. Build it for net{Environment.Version.Major}.0.";
            }
            return new PluginFile(path, name, problem is null ? null : Describe(path, problem));
        }
        catch (Exception error) when (error is BadImageFormatException or IOException or UnauthorizedAccessException)
        {
            var cause =
                error is BadImageFormatException
                    ? "the file is cut short or damaged. Copy or publish it again."
                    : error.Message;
            return new PluginFile(path, name, Describe(path, cause));
        }
    }
}
