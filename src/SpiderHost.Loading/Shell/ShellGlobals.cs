using System.Diagnostics.CodeAnalysis;

namespace SpiderHost.Loading.Shell;

/// <summary>What the shell's prompt has in scope. It is public only because Roslyn needs that.</summary>
/// <param name="download">Downloads a request.</param>
[SuppressMessage("Style", "IDE1006", Justification = "These are the names that Scrapy's shell has.")]
public sealed class ShellGlobals(Func<Request, Task<Response>> download)
{
    /// <summary>The page that was fetched last.</summary>
    public Response? response { get; private set; }

    /// <summary>Downloads a URL, which may be relative to the last page.</summary>
    public Response fetch(string url) => fetch(response?.Follow(url) ?? new Request(url));

    /// <summary>Downloads a request, such as a form's.</summary>
    public Response fetch(Request request)
    {
        response = download(request).GetAwaiter().GetResult();
        return response;
    }
}
