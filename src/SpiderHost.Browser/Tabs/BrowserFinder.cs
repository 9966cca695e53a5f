namespace SpiderHost.Browser.Tabs;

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

    public static string Find(string? configuredPath, Func<string, string?> environment)
    {
        IEnumerable<string> OnPath(string command) =>
            (environment("PATH") ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{command}.exe" : command));

        if (configuredPath is { Length: > 0 })
            return OnPath(configuredPath).Prepend(Path.GetFullPath(configuredPath)).FirstOrDefault(File.Exists)
                ?? throw new MissingArgumentException(
                    $"BrowserPath is {configuredPath}, but there is no such program. {HowToInstall}"
                );
        return Commands.SelectMany(OnPath).Concat(DefaultLocations(environment)).FirstOrDefault(File.Exists)
            ?? throw new MissingArgumentException($"Rendering needs a browser, and none was found. {HowToInstall}");
    }

    private static string HowToInstall =>
        $"Install Chromium, Chrome or Edge (such as with '{InstallCommand()}'), "
        + "or name yours with -s BrowserPath=FILE.";

    private static string InstallCommand()
    {
        if (OperatingSystem.IsWindows())
            return "winget install Google.Chrome";
        return OperatingSystem.IsMacOS() ? "brew install --cask google-chrome" : "sudo apt install chromium";
    }

    private static IEnumerable<string> DefaultLocations(Func<string, string?> environment)
    {
        if (OperatingSystem.IsWindows())
        {
            string[] variables = ["ProgramFiles", "ProgramFiles(x86)", "LocalAppData"];
            string[] programs =
            [
                @"Google\Chrome\Application\chrome.exe",
                @"Chromium\Application\chrome.exe",
                @"Microsoft\Edge\Application\msedge.exe",
            ];
            return variables.SelectMany(variable =>
                programs.Select(program => Path.Combine(environment(variable) ?? "", program))
            );
        }
        if (OperatingSystem.IsMacOS())
        {
            string[] folders = ["/Applications", $"{environment("HOME")}/Applications"];
            string[] names = ["Google Chrome", "Chromium", "Microsoft Edge"];
            return folders.SelectMany(folder => names.Select(name => $"{folder}/{name}.app/Contents/MacOS/{name}"));
        }
        return ["/usr/bin/chromium", "/snap/bin/chromium", "/opt/google/chrome/chrome", "/opt/microsoft/msedge/msedge"];
    }
}
