using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Text;

namespace SpiderHost.Server.Projects;

/// <summary>
/// The spiders folder as the default project, and a folder for each version of each project that was uploaded.
/// </summary>
internal sealed partial class ProjectStore(ServerOptions options)
{
    private readonly string _root = Path.GetFullPath(Path.Combine(options.Folder, "projects"));
    private readonly CatalogCache _catalogs = new(options);
    private readonly Lock _lock = new();

    public List<string> Names =>
        [
            ServerJob.DefaultProject,
            .. GetSubfolderNames(_root).Where(name => GetVersions(name).Count > 0).Order(StringComparer.Ordinal),
        ];

    /// <summary>
    /// The name that a version is stored and listed under. As in Scrapyd, a character that a file's name cannot hold
    /// becomes an underscore, so r12-feature/x is r12-feature_x.
    /// </summary>
    public static string ToStoredVersion(string version) =>
        version.Any(char.IsLetterOrDigit) && !version.Split('/', '\\').Contains("..")
            ? SafeFileName.Of(version)
            : version;

    /// <summary>Oldest first. Numbers within a version are compared by value, so r10 follows r9.</summary>
    public List<string> GetVersions(string project)
    {
        if (!IsValidName(project))
            return [];
        static string SortKey(string version) => Digits().Replace(version, number => number.Value.PadLeft(20, '0'));
        return [.. GetSubfolderNames(Path.Combine(_root, project)).OrderBy(SortKey, StringComparer.Ordinal)];
    }

    public string GetFolder(string project, string? version) =>
        project == ServerJob.DefaultProject
            ? Path.GetFullPath(options.SpidersFolder)
            : Path.Combine(_root, project, version ?? "deleted");

    public string Require(string project) =>
        project == ServerJob.DefaultProject || GetVersions(project).Count > 0
            ? project
            : throw new UsageException($"project '{project}' not found");

    /// <summary>A null version means the latest.</summary>
    public Task<SpiderCatalog> GetCatalog(string project, string? version)
    {
        version = version is null ? GetVersions(Require(project)).LastOrDefault() : Require(project, version);
        return _catalogs.Get(GetFolder(project, version));
    }

    /// <summary>Installs a version if all its spiders load, and returns how many it has.</summary>
    public async Task<int> Add(string project, string version, Stream zip)
    {
        ThrowIfDefault(project);
        if (new[] { project, version }.FirstOrDefault(name => !IsValidName(name)) is { } bad)
            throw new UsageException($"'{bad}' is invalid as a name: it would not be a plain folder's name");
        var staging = PrivateFolder.Create(Path.Combine(options.Folder, "uploads", Path.GetRandomFileName()));
        try
        {
            await ProjectArchive.Unpack(zip, staging);
            var catalog = await CatalogReader.Read(options, staging);
            if (catalog.Errors.Any())
                throw new UsageException(
                    string.Join('\n', catalog.Errors)
                        .Replace(Text.ShownPath.Of(staging) + Path.DirectorySeparatorChar, "")
                );
            if (!catalog.UserSpiders.Any())
                throw new UsageException(
                    "egg holds no spiders: it must be a ZIP of a SpiderHost spiders folder, not a Python egg"
                );
            lock (_lock)
            {
                var folder = Path.Combine(PrivateFolder.Create(Path.Combine(_root, project)), version);
                DeleteFolder(folder);
                Directory.Move(staging, folder);
            }
            return catalog.UserSpiders.Count();
        }
        finally
        {
            DeleteFolder(staging);
        }
    }

    public void Delete(string project, string? version)
    {
        ThrowIfDefault(project);
        lock (_lock)
            DeleteFolder(
                version is null ? Path.Combine(_root, Require(project)) : GetFolder(project, Require(project, version))
            );
    }

    private static bool IsValidName(string name) => SafeFileName.Of(name) == name;

    private static void ThrowIfDefault(string project)
    {
        if (project.Equals(ServerJob.DefaultProject, StringComparison.OrdinalIgnoreCase))
            throw new UsageException(
                "project 'default' is the server's spiders folder, and is changed only there; name another project"
            );
    }

    private static IEnumerable<string> GetSubfolderNames(string folder) =>
        Directory.Exists(folder) ? Directory.GetDirectories(folder).Select(path => Path.GetFileName(path)) : [];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private string Require(string project, string version) =>
        GetVersions(Require(project)).Contains(version)
            ? version
            : throw new UsageException($"version '{version}' not found");

    private void DeleteFolder(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        _catalogs.Remove(folder);
    }
}
