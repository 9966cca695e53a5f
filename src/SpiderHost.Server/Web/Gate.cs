using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace SpiderHost.Server.Web;

/// <summary>What every request passes first: its Host, the page that it came from, and its password.</summary>
internal sealed class Gate
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; "
        + "form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly ServerSetup _setup;
    private readonly CurrentSettings _settings;
    private readonly byte[]? _loginHash;

    public Gate(ServerSetup setup, CurrentSettings settings)
    {
        (_setup, _settings) = (setup, settings);
        var (user, password) = (
            setup.Secrets.Peek(ServerSetup.UserVariable),
            setup.Secrets.Peek(ServerSetup.PasswordVariable)
        );
        if (user is not null && password is not null)
            _loginHash = SHA256.HashData(Encoding.UTF8.GetBytes($"{user}:{password}"));
        else if (user is not null || password is not null)
            throw new UsageException($"Only half of a login is set. {HowToSetLogin}");
        else if (!IPAddress.IsLoopback(setup.Bind))
            throw new UsageException(
                $"The server runs code, so it does not listen on {setup.Bind} without a login. {HowToSetLogin}"
            );
    }

    public static string HowToSetLogin =>
        $"Set {ServerSetup.UserVariable} and {ServerSetup.PasswordVariable} in the server's environment.";

    public bool HasLogin => _loginHash is not null;

    public async Task Check(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (
            Policy,
            "nosniff",
            "no-store"
        );
        (headers["Referrer-Policy"], headers["Cross-Origin-Resource-Policy"]) = ("same-origin", "same-origin");
        if (!IsOwnHost(http.Request.Host.Host))
        {
            await Replies.Error(
                http,
                "this Host is not the server's; add it to server.hosts in spiderhost.json",
                StatusCodes.Status403Forbidden
            );
        }
        else if (IsFromOtherSite(http.Request))
        {
            await Replies.Error(
                http,
                "requests from another site's page are refused; open the address yourself",
                StatusCodes.Status403Forbidden
            );
        }
        else if (
            http.Request.Path != StatusPages.HealthPath
            && !IsLoggedIn(http.Request.Headers.Authorization.ToString())
        )
        {
            headers.WWWAuthenticate = "Basic realm=\"SpiderHost\", charset=\"UTF-8\"";
            await Replies.Error(http, "a user name and password are needed", StatusCodes.Status401Unauthorized);
        }
        else
        {
            await Serve(http, next);
        }
    }

    private static bool IsFromOtherSite(HttpRequest request)
    {
        if (request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none"))
            return true;
        var from = request.Headers.Origin.FirstOrDefault() ?? request.Headers.Referer.FirstOrDefault();
        return from is not null
            && !(
                Uri.TryCreate(from, UriKind.Absolute, out var page)
                && page.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
            );
    }

    // A page can point a name of its own at this machine, but it cannot do that with an address.
    private bool IsOwnHost(string host) =>
        (
            IPAddress.TryParse(host, out var address)
            && (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(_setup.Bind) || address.Equals(IPAddress.Any))
        )
        || _settings
            .Value.Hosts.Append("localhost")
            .Append(Environment.MachineName)
            .Contains(host, StringComparer.OrdinalIgnoreCase);

    // Hashes are compared, so that not even the length shows in the time taken.
    private bool IsLoggedIn(string authorization)
    {
        var given = new byte[authorization.Length];
        return _loginHash is null
            || (
                authorization.StartsWith("Basic ", StringComparison.OrdinalIgnoreCase)
                && Convert.TryFromBase64String(authorization["Basic ".Length..], given, out var length)
                && CryptographicOperations.FixedTimeEquals(SHA256.HashData(given.AsSpan(0, length)), _loginHash)
            );
    }

    private async Task Serve(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
            if (http.Response is { HasStarted: false, StatusCode: 404 or 405 })
                await Replies.Error(
                    http,
                    http.Response.StatusCode == 404
                        ? "there is nothing at this path"
                        : $"this path does not take {http.Request.Method}",
                    http.Response.StatusCode
                );
        }
        catch (Exception error) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
        {
            var isCallers =
                error
                is UsageException
                    or BadHttpRequestException
                    or InvalidDataException
                    or System.Text.Json.JsonException;
            if (!isCallers)
                _setup.Log.Error("{Path} failed: {Error}", http.Request.Path.Value, error.ToString());

            // Scrapyd's clients look at the status in the body, and take any other HTTP status for a broken server.
            var isScrapyd =
                http.Request.Path.Value!.EndsWith(".json", StringComparison.Ordinal)
                && http.Request.Path.Value.Count('/') == 1;
            await Replies.Error(
                http,
                _setup.Secrets.Hide(error.Message),
                isScrapyd ? 200
                    : isCallers ? 400
                    : 500
            );
        }
    }
}
