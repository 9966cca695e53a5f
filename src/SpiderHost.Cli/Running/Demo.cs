using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Practice;

namespace SpiderHost.Cli.Running;

/// <summary>
/// The practice site for one command. Only <see cref="Start"/> names its type, so other runs never load the web server.
/// </summary>
internal sealed record Demo(int Port, Dictionary<string, string> Arguments, IAsyncDisposable Site) : IAsyncDisposable
{
    private const string PasswordName = "MEMBERS_PASSWORD";

    /// <summary>
    /// Starts the site and points the spider's arguments at it. An argument that the user gave is kept; if it starts
    /// with a slash, it is taken as a path on the site.
    /// </summary>
    public static async Task<Demo> Start(
        int port,
        string spider,
        IReadOnlyDictionary<string, string> given,
        ILogger log
    )
    {
        var site = await PracticeSite.Start(port);
        var arguments = new Dictionary<string, string>(given);
        foreach (var (name, value) in site.ArgumentsFor(spider))
            arguments[name] = arguments.GetValueOrDefault(name) is ['/', ..] path
                ? site.Origin + path
                : arguments.GetValueOrDefault(name, value);

        // The site is on this machine, whatever proxy is set, and it takes any password.
        var noProxy = Environment.GetEnvironmentVariable("no_proxy") ?? Environment.GetEnvironmentVariable("NO_PROXY");
        Environment.SetEnvironmentVariable("no_proxy", $"{new Uri(site.Origin).Authority},{noProxy}");
        if (Secrets.FromEnvironment().Find(PasswordName) is null)
            Environment.SetEnvironmentVariable(PasswordName, "practice-password");
        log.Information("The practice site is at {Url}", arguments["url"]);
        return new Demo(new Uri(site.Origin).Port, arguments, site);
    }

    /// <summary>The URL of a path on the site. With none, it is the start page's.</summary>
    public string Find(string? url) => url is ['/', ..] ? $"http://127.0.0.1:{Port}{url}" : url ?? Arguments["url"];

    public ValueTask DisposeAsync() => Site.DisposeAsync();
}
