using System.Reflection;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Runtime;

/// <summary>
/// For a job whose arguments come from a server's caller: keeps those from reaching the server's files.
/// </summary>
/// <param name="dataFolders">The only folders that pages and lists may be read from.</param>
/// <param name="arguments">The values that the caller gave.</param>
internal sealed class FileAccessPolicy(IReadOnlyList<string> dataFolders, IEnumerable<string> arguments)
{
    // A script can build a path from an argument in any way, so every path is checked, wherever it came from.
    public void CheckReadable(string source)
    {
        if (source == "-" || source.Contains("://") || !dataFolders.Any(folder => FileUrl.IsWithin(source, folder)))
        {
            throw new MissingArgumentException(
                $"'{source}' is not an http(s) URL. A job with a caller's arguments reads local pages and lists only "
                    + "from the folders of server.dataFolders in spiderhost.json."
            );
        }
    }

    /// <summary>A spider may put an argument into a setting, as a plain name but not as a path.</summary>
    public void Check(Settings settings, Settings beforeSpider)
    {
        var paths = arguments.Where(value => value.Contains("..") || value.AsSpan().ContainsAny(@"/\:")).ToList();
        foreach (
            var setting in SettingsBinder.All.Where(each =>
                each.GetCustomAttribute<ReachesFilesAttribute>() is not null
            )
        )
        {
            var values = setting.GetValue(settings) as IEnumerable<string> ?? [$"{setting.GetValue(settings)}"];
            if (
                SettingsBinder.Show(setting, settings) != SettingsBinder.Show(setting, beforeSpider)
                && values.Any(value =>
                    paths.Exists(path => path.Length > 1 ? value.Contains(path) : value.StartsWith(path[0]))
                )
            )
                throw new UsageException($"A caller's argument cannot put a path into {setting.Name}.");
        }
    }
}
