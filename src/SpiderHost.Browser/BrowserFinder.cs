namespace SpiderHost.Browser;

/// <summary>Finds an installed Chromium, Chrome or Edge. None is ever downloaded.</summary>
internal static class BrowserFinder
{
    private static readonly string[] Commands =
    [
        "chromium",
        "chromium-browser",
        "google-chrome",
        "google-chrome-stable",
        "chrome",
        "microsoft-edge",
        "microsoft-edge-stable",
        "msedge",
    ];

    public static string Find(string? named, Func<string, string?> environment)
    {
        IEnumerable<string> OnPath(string command) =>
            (environment("PATH") ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{command}.exe" : command));

        if (named is { Length: > 0 })
            return OnPath(named).Prepend(Path.GetFullPath(named)).FirstOrDefault(File.Exists)
                ?? throw new MissingArgumentException(
                    $"BrowserPath is {named}, but there is no such program. {HowToInstall}"
                );
        return Commands.SelectMany(OnPath).Concat(UsualPlaces(environment)).FirstOrDefault(File.Exists)
            ?? throw new MissingArgumentException($"Rendering needs a browser, and none was found. {HowToInstall}");
    }

    private static string HowToInstall =>
        $"Install Chromium, Chrome or Edge (such as with '{InstallCommand}'), or name yours with -s BrowserPath=FILE.";

    private static string InstallCommand =>
        OperatingSystem.IsWindows() ? "winget install Google.Chrome"
        : OperatingSystem.IsMacOS() ? "brew install --cask google-chrome"
        : "sudo apt install chromium";

    private static IEnumerable<string> UsualPlaces(Func<string, string?> environment) =>
        OperatingSystem.IsWindows()
            ? from variable in (string[])["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"]
              from program in (string[])
                  [
                      @"Google\Chrome\Application\chrome.exe",
                    @"Chromium\Application\chrome.exe",
                    @"Microsoft\Edge\Application\msedge.exe",
                ]
              select Path.Combine(environment(variable) ?? "", program)
        : OperatingSystem.IsMacOS()
            ? from folder in (string[])["/Applications", $"{environment("HOME")}/Applications"]
              from name in (string[])["Google Chrome", "Chromium", "Microsoft Edge"]
              select $"{folder}/{name}.app/Contents/MacOS/{name}"
        : ["/usr/bin/chromium", "/snap/bin/chromium", "/opt/google/chrome/chrome", "/opt/microsoft/msedge/msedge"];
}
