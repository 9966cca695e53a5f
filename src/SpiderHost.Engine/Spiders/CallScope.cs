namespace SpiderHost.Engine.Spiders;

/// <summary>
/// What the script's code is being run for. It follows the code through its awaits, and marks what it fetches.
/// </summary>
internal sealed record CallScope
{
    private static readonly AsyncLocal<CallScope?> Local = new();

    public static CallScope? Current
    {
        get => Local.Value;
        set => Local.Value = value;
    }

    /// <summary>Set within LogIn and LogOut.</summary>
    public string? LoginSession { get; init; }

    public bool RefreshesCache { get; init; }

    /// <summary>The code is reading a page that a public start URL led to.</summary>
    public bool IsFromPublic { get; init; }

    public Request Mark(Request request) =>
        LoginSession is null
            ? request with
            {
                Source = request.Source with { IsFromPublic = request.Source.IsFromPublic || IsFromPublic },
            }
            : request with
            {
                Session = request.Session.Length == 0 ? LoginSession : request.Session,
                DontCache = true,
                DownloadState = request.DownloadState with { IsInternal = true, RefreshesCache = RefreshesCache },
            };
}
