using System.ComponentModel;
using PuppeteerSharp;
using SpiderHost.Hosting;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Tabs;

/// <summary>One running browser, with a profile for each session.</summary>
internal sealed class BrowserProcess : IDisposable
{
    private const int MaxProfiles = 32;

    private static readonly string[] Switches =
    [
        // No host name resolves, so traffic that bypasses interception, such as a WebSocket, reaches nothing.
        $"--host-resolver-rules={Quoted("MAP * ~NOTFOUND")}",
        "--no-proxy-server",
        "--webrtc-ip-handling-policy=disable_non_proxied_udp",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-pings",
        "--block-new-web-contents",
        "--disable-back-forward-cache",
        "--disable-gpu",
        "--js-flags=--max-old-space-size=1024",
    ];

    private readonly IRenderContext _crawl;
    private readonly IBrowser _browser;
    private readonly string _folder;
    private readonly List<BrowserProfile> _profiles = [];
    private volatile bool _hasExited;

    private BrowserProcess(IRenderContext crawl, IBrowser browser, string folder)
    {
        (_crawl, _browser, _folder) = (crawl, browser, folder);
        browser.Disconnected += (_, _) => _hasExited = true;
    }

    public bool IsRunning => !_hasExited && !_browser.Process.HasExited;

    public static async Task<BrowserProcess> Start(IRenderContext crawl)
    {
        var program = BrowserFinder.Find(crawl.Settings.BrowserPath, crawl.GetEnvironmentVariable);
        var folder = PrivateFolder.Create(Path.Combine(crawl.ScratchFolder, "browser", Path.GetRandomFileName()));
        var options = new LaunchOptions
        {
            ExecutablePath = program,

            // No other program can reach a pipe, and the browser ends when it closes, however the host dies.
            Pipe = true,
            Args =
            [
                .. Switches,
                $"--user-data-dir={Quoted(folder)}",
                .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux()
                    ? ["--no-sandbox"]
                    : Array.Empty<string>(),
            ],
            IgnoredDefaultArgs = ["--disable-popup-blocking"],
            DefaultViewport = new ViewPortOptions { Width = 1366, Height = 900 },
            IssuesEnabled = false,
        };
        try
        {
            var browser = await Puppeteer.LaunchAsync(options).WaitAsync(TimeSpan.FromMinutes(1), crawl.Clock);
            crawl.Stats.Increment("browser/start_count");
            crawl.Log.Debug("Started {Browser} as process {Id}", program, browser.Process.Id);
            return new BrowserProcess(crawl, browser, folder);
        }
        catch (Exception error)
            when (error is PuppeteerException or ProcessException or Win32Exception or TimeoutException or IOException)
        {
            throw new MissingArgumentException(
                $"The browser {program} did not start: {error.Message.Trim().TrimEnd('.')}. "
                    + "Check that it runs with --headless, or name another with -s BrowserPath=FILE."
            );
        }
    }

    /// <summary>A new tab in a session's profile. Null gives it a profile of its own, which keeps nothing.</summary>
    public async Task<Tab> OpenTab(string? session)
    {
        BrowserProfile? profile;
        BrowserProfile[] unused;
        lock (_profiles)
        {
            profile = _profiles.Find(each => session is not null && each.Session == session)
                ?? new BrowserProfile(_browser, session, _crawl);
            profile.AddTab();

            // The list is kept in order of use, so that the least recently used profiles are closed first.
            _profiles.Remove(profile);
            _profiles.Add(profile);
            unused =
            [
                .. _profiles.Where(
                    (each, index) => each.IsUnused && (each.Session is null || index < _profiles.Count - MaxProfiles)
                ),
            ];
            _profiles.RemoveAll(unused.Contains);
        }
        foreach (var old in unused)
            await old.Close();
        return await Tab.Open(this, profile);
    }

    /// <summary>Kills the browser. Its profiles are in memory only, so a clean shutdown would save nothing.</summary>
    public void Dispose()
    {
        _hasExited = true;
        try
        {
            _browser.Process.Kill(entireProcessTree: true);
            _browser.Process.WaitForExit(TimeSpan.FromSeconds(5));
            _browser.Disconnect();
            Directory.Delete(Path.GetDirectoryName(_folder)!, recursive: true);
        }
        catch (Exception error)
            when (error
                    is InvalidOperationException
                        or Win32Exception
                        or AggregateException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            _crawl.Log.Debug("While the browser was ended: {Problem}", error.Message);
        }
    }

    // PuppeteerSharp joins the arguments as they are, and with a pipe it gives that line to a shell.
    private static string Quoted(string value) =>
        OperatingSystem.IsWindows() ? $"\"{value}\"" : $"'{value.Replace("'", "'\\''")}'";
}
