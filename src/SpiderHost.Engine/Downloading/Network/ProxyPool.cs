using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>Gathers and checks the proxies of the settings.</summary>
internal static class ProxyPool
{
    /// <summary>Adds those of <c>ProxiesFile</c> to <c>Proxies</c>, and keeps every password out of the logs.</summary>
    public static void Load(Settings settings, Secrets secrets)
    {
        if (
            settings.Proxies is [var only]
            && (only.StartsWith('@') || only.EndsWith(".txt", StringComparison.Ordinal))
            && !only.Contains(':')
        )
            throw new UsageException(
                $"Proxies takes addresses. For a file of them, set ProxiesFile={only.TrimStart('@')}"
            );
        if (settings.ProxiesFile is { Length: > 0 } path)
            settings.Proxies = [.. settings.Proxies.Union(Read(path))];
        foreach (var proxy in settings.Proxies)
            secrets.Protect("proxy_password", Proxy.Parse(proxy).Credential?.Password ?? "");
    }

    private static List<string> Read(string path)
    {
        if (!File.Exists(path))
            throw new UsageException($"The ProxiesFile {path} does not exist.");
        var proxies = new List<string>();
        foreach (var (index, text) in TextFile.Read(path).ReplaceLineEndings("\n").Split('\n').Index())
        {
            if (text.Trim().Trim('\x1a') is not ([not '#', ..] and var line))
                continue;
            try
            {
                Proxy.Parse(line);
                proxies.Add(line);
            }
            catch (FormatException error)
            {
                throw new UsageException($"{path}, line {index + 1}: {error.Message}.");
            }
        }

        // Going on without a proxy would show the site the user's own address.
        return proxies.Count > 0 ? proxies : throw new UsageException($"The ProxiesFile {path} has no proxy in it.");
    }
}
