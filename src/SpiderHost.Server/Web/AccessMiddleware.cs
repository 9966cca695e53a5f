using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Server.Web;

/// <summary>Adds security headers, and checks each request's Host header, origin and login.</summary>
internal sealed class AccessMiddleware
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; "
        + "form-action 'self'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly ServerOptions _options;
    private readonly SettingsMonitor _settings;
    private readonly byte[]? _loginHash;
    private readonly byte[]? _readTokenHash;

    public AccessMiddleware(ServerOptions options, SettingsMonitor settings)
    {
        _options = options;
        _settings = settings;
        var user = options.Secrets.Peek(ServerOptions.UserVariable);
        var password = options.Secrets.Peek(ServerOptions.PasswordVariable);
        if (user is not null && password is not null)
            _loginHash = SHA256.HashData(Encoding.UTF8.GetBytes($"{user}:{password}"));
        else if (user is not null || password is not null)
            throw new UsageException($"Only half of a login is set. {HowToSetLogin}");
        else if (!IPAddress.IsLoopback(options.Bind))
            throw new UsageException(
                $"The server runs code, so it does not listen on {options.Bind} without a login. {HowToSetLogin}"
            );

        if (options.Secrets.Peek(ServerOptions.ReadTokenVariable) is { } token)
            _readTokenHash = SHA256.HashData(Encoding.UTF8.GetBytes(token.Trim()));
        if (_readTokenHash is not null && !HasLogin)
            options.Log.Warning(
                "{Variable} is set, but the server has no login, so anyone on this machine has full access. {Fix}",
                ServerOptions.ReadTokenVariable,
                HowToSetLogin
            );
    }

    private static string HowToSetLogin =>
        $"Set {ServerOptions.UserVariable} and {ServerOptions.PasswordVariable} in the server's environment.";

    public bool HasLogin => _loginHash is not null;

    /// <summary>Refuses a call that adds or changes code, unless the server has a login.</summary>
    /// <param name="what">The plural subject of the refusal, such as "uploads".</param>
    public void RequireLogin(string what)
    {
        if (!HasLogin)
            throw new ForbiddenException($"{what} need a login, and this server has none. {HowToSetLogin}");
    }

    public async Task Invoke(HttpContext http, RequestDelegate next)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!IsAllowedHost(http.Request.Host.Host))
        {
            await JsonResponses.Error(
                http,
                "this Host is not the server's; add it to server.hosts in spiderhost.json",
                StatusCodes.Status403Forbidden
            );
        }
        else if (IsCrossOrigin(http.Request))
        {
            await JsonResponses.Error(
                http,
                "requests from another site's page are refused; open the address yourself",
                StatusCodes.Status403Forbidden
            );
        }
        else if (HasReadToken(http.Request))
        {
            await (
                http.Request.Method is "GET" or "HEAD" or "OPTIONS"
                    ? next(http)
                    : JsonResponses.Error(http, "this token can only read", StatusCodes.Status403Forbidden)
            );
        }
        else if (
            http.Request.Path != HealthEndpoint.Path
            && !IsAuthenticated(http.Request.Headers.Authorization.ToString())
        )
        {
            headers.WWWAuthenticate = "Basic realm=\"SpiderHost\", charset=\"UTF-8\"";
            await JsonResponses.Error(http, "a user name and password are needed", StatusCodes.Status401Unauthorized);
        }
        else
        {
            await next(http);
        }
    }

    private static bool IsCrossOrigin(HttpRequest request)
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

    // Guards against DNS rebinding: a hostile page can point its own name at this machine, but not an IP address.
    private bool IsAllowedHost(string host)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            if (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(_options.Bind) || address.Equals(IPAddress.Any))
                return true;
        }
        string[] names = [.. _settings.Current.Hosts, "localhost", Environment.MachineName];
        return names.Contains(host, StringComparer.OrdinalIgnoreCase);
    }

    private bool HasReadToken(HttpRequest request) =>
        _readTokenHash is not null
        && request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries)
            is [var scheme, var token]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(token)), _readTokenHash);

    // Hashes are compared, so that timing does not reveal even the password's length.
    private bool IsAuthenticated(string authorization)
    {
        var given = new byte[authorization.Length];
        return _loginHash is null
            || (
                authorization.StartsWith("Basic ", StringComparison.OrdinalIgnoreCase)
                && Convert.TryFromBase64String(authorization["Basic ".Length..], given, out var length)
                && CryptographicOperations.FixedTimeEquals(SHA256.HashData(given.AsSpan(0, length)), _loginHash)
            );
    }
}
