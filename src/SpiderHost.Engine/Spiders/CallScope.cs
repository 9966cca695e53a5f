namespace SpiderHost.Engine.Spiders;

/// <summary>
/// What the spider's code is being run for. It flows through awaits, and is applied to what the code fetches.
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

    public Request ApplyTo(Request request)
    {
        if (LoginSession is null)
            return IsFromPublic ? request with { Source = request.Source with { IsFromPublic = true } } : request;
        return request with
        {
            Session = request.Session.Length == 0 ? LoginSession : request.Session,
            DontCache = true,
            DownloadState = request.DownloadState with { IsInternal = true, RefreshesCache = RefreshesCache },
        };
    }
}
