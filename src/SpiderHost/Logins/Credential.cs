using System.Text;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>
/// A way to sign requests that holds for one origin (scheme, host and port), and is sent to no other.
/// </summary>
public sealed class Credential
{
    private Credential(string origin) =>
        Origin = WebUrl.Parse(origin)?.Origin
            ?? throw new UsageException(
                $"A credential is for '{origin}', which is not a URL. Give one like https://api.example.com."
            );

    internal string Origin { get; }

    /// <summary>The header's name, or the query parameter's.</summary>
    internal string Name { get; private init; } = "Authorization";

    internal bool IsInQuery { get; private init; }

    /// <summary>What stands before the secret part, such as "Bearer ".</summary>
    internal string Prefix { get; private init; } = "";

    internal Func<string?> Value { get; private init; } = () => null;

    internal OAuthClient? Client { get; private init; }

    /// <summary>HTTP Basic authentication.</summary>
    public static Credential Basic(string origin, string user, string password) =>
        new(origin) { Prefix = "Basic ", Value = () => BasicValue(user, password) };

    /// <summary>A Bearer token.</summary>
    public static Credential Bearer(string origin, string token) => Bearer(origin, () => token);

    /// <summary>A Bearer token that changes, such as one that <c>LogIn</c> puts in a field. Null sends none.</summary>
    public static Credential Bearer(string origin, Func<string?> token) =>
        new(origin) { Prefix = "Bearer ", Value = token };

    /// <summary>A key in a header, such as <c>X-Api-Key</c>.</summary>
    public static Credential ApiKey(string origin, string header, string key) =>
        new(origin) { Name = header, Value = () => key };

    /// <summary>A key in the query. It is added as the request leaves, so no stored or logged URL has it.</summary>
    public static Credential ApiKeyInQuery(string origin, string parameter, string key) =>
        new(origin)
        {
            Name = parameter,
            IsInQuery = true,
            Value = () => key,
        };

    /// <summary>
    /// OAuth 2 client credentials. The token is fetched when first needed, and again when it expires or is refused.
    /// </summary>
    public static Credential OAuth(
        string origin,
        string tokenUrl,
        string clientId,
        string clientSecret,
        string? scope = null
    ) => new(origin) { Prefix = "Bearer ", Client = new OAuthClient(tokenUrl, clientId, clientSecret, scope) };

    /// <summary>What follows "Basic " in a header.</summary>
    internal static string BasicValue(string user, string password) =>
        Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"));
}

internal sealed record OAuthClient(string TokenUrl, string Id, string Secret, string? Scope);
