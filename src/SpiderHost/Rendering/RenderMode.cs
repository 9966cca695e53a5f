namespace SpiderHost;

/// <summary>When a page is rendered by a browser, which runs its JavaScript.</summary>
public enum RenderMode
{
    /// <summary>The callback gets the page as the site sent it.</summary>
    Never,

    /// <summary>Every HTML page is rendered.</summary>
    Always,

    /// <summary>A page is rendered only if the spider's queries find nothing in it as it was sent.</summary>
    Auto,
}
