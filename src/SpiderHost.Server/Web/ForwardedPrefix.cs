using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;

namespace SpiderHost.Server.Web;

/// <summary>The path under which a reverse proxy serves this server, from its X-Forwarded-Prefix header.</summary>
internal static partial class ForwardedPrefix
{
    /// <summary>
    /// A path such as /crawls, which needs no escaping in a link. It is empty if the header is absent or holds
    /// anything else, such as another host.
    /// </summary>
    public static string Of(HttpRequest request) =>
        request.Headers["X-Forwarded-Prefix"].ToString().TrimEnd('/') is var prefix && PlainPath().IsMatch(prefix)
            ? prefix
            : "";

    [GeneratedRegex(@"^(/[A-Za-z0-9._~%:@+=-]+)+\z")]
    private static partial Regex PlainPath();
}
