using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Server.Projects;

/// <summary>
/// The spiders folder as the default project, and a folder for each version of each project that was uploaded.
/// </summary>
internal sealed partial class ProjectStore(ServerSetup setup)
{
    public const string Default = "default";

    // The cause of an error may lie outside the folder, where a change is not seen.
    private static readonly TimeSpan LifeOfErrors = TimeSpan.FromSeconds(30);

    private readonly string _root = Path.GetFullPath(Path.Combine(setup.Folder, "projects"));
    private readonly Dictionary<string, (string Stamp, DateTimeOffset Made, Task<Catalog> Catalog)> _catalogs = [];
    private readonly Lock _changes = new();

    public List<string> Names =>
        [Default, .. FoldersIn(_root).Where(name => VersionsOf(name).Count > 0).Order(StringComparer.Ordinal)];

    /// <summary>The latest last. Numbers within a version count by their value, so r10 follows r9.</summary>
    public List<string> VersionsOf(string project) =>
        !IsName(project)
            ? []
            :
            [
                .. FoldersIn(Path.Combine(_root, project))
                    .OrderBy(
                        version => Digits().Replace(version, number => number.Value.PadLeft(20, '0')),
                        StringComparer.Ordinal
                    ),
            ];

    public string FolderOf(string project, string? version) =>
        project == Default ? Path.GetFullPath(setup.SpidersFolder) : Path.Combine(_root, project, version ?? "deleted");

    public string Require(string project) =>
        project == Default || VersionsOf(project).Count > 0
            ? project
            : throw new UsageException($"project '{project}' not found");

    /// <summary>Listed again whenever a file in it, or spiderhost.json, has changed.</summary>
    public Task<Catalog> CatalogOf(string project, string? version)
    {
        var folder = FolderOf(
            project,
            version is null ? VersionsOf(Require(project)).LastOrDefault() : Require(project, version)
        );
        var (stamp, now) = (StampOf(folder), setup.Clock.GetUtcNow());
        lock (_catalogs)
        {
            if (
                !_catalogs.TryGetValue(folder, out var known)
                || known.Stamp != stamp
                || known.Catalog.IsFaulted
                || (known.Catalog.IsCompleted && known.Catalog.Result.Errors.Any() && now - known.Made > LifeOfErrors)
            )
                _catalogs[folder] = known = (stamp, now, ReadAfter(known.Catalog, folder));
            return known.Catalog;
        }
    }

    /// <summary>Gives how many spiders the version has. It is put in place only if they all load.</summary>
    public async Task<int> Add(string project, string version, Stream zip)
    {
        RefuseDefault(project);
        if (new[] { project, version }.FirstOrDefault(name => !IsName(name)) is { } bad)
            throw new UsageException($"'{bad}' is invalid as a name: it would not be a plain folder's name");
        var draft = PrivateFolder.Create(Path.Combine(setup.Folder, "uploads", Path.GetRandomFileName()));
        try
        {
            await Upload.Unpack(zip, draft);
            var catalog = await Catalog.Read(setup, draft);
            if (catalog.Errors.Any())
                throw new UsageException(
                    string.Join('\n', catalog.Errors)
                        .Replace(Text.ShownPath.Of(draft) + Path.DirectorySeparatorChar, "")
                );
            if (!catalog.Own.Any())
                throw new UsageException(
                    "egg holds no spiders: it must be a ZIP of a SpiderHost spiders folder, not a Python egg"
                );
            lock (_changes)
            {
                var folder = Path.Combine(PrivateFolder.Create(Path.Combine(_root, project)), version);
                Remove(folder);
                Directory.Move(draft, folder);
            }
            return catalog.Own.Count();
        }
        finally
        {
            Remove(draft);
        }
    }

    public void Delete(string project, string? version)
    {
        RefuseDefault(project);
        lock (_changes)
            Remove(
                version is null ? Path.Combine(_root, Require(project)) : FolderOf(project, Require(project, version))
            );
    }

    private static bool IsName(string name) => SafeFileName.Of(name) == name;

    private static void RefuseDefault(string project)
    {
        if (project.Equals(Default, StringComparison.OrdinalIgnoreCase))
            throw new UsageException(
                "project 'default' is the server's spiders folder, and is changed only there; name another project"
            );
    }

    private static IEnumerable<string> FoldersIn(string folder) =>
        Directory.Exists(folder) ? Directory.GetDirectories(folder).Select(path => Path.GetFileName(path)) : [];

    private static string StampOf(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 16 };
        var files = Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFiles("*", options) : [];
        return Hash.Key(
            string.Join(
                '\n',
                files
                    .Append(new FileInfo("spiderhost.json"))
                    .Where(file => file.Exists)
                    .Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}")
            )
        );
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private string Require(string project, string version) =>
        VersionsOf(Require(project)).Contains(version)
            ? version
            : throw new UsageException($"version '{version}' not found");

    // One listing at a time, however fast the files change.
    private async Task<Catalog> ReadAfter(Task? earlier, string folder)
    {
        await (earlier ?? Task.CompletedTask).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding
        );
        return await Catalog.Read(setup, folder);
    }

    private void Remove(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
        lock (_catalogs)
            _catalogs.Remove(folder);
    }
}
