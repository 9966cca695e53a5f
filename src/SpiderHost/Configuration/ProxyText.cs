using System.Text.RegularExpressions;

namespace SpiderHost;

/// <summary>Splits a proxy's address into its parts, so that its password can be kept out of sight.</summary>
internal static partial class ProxyText
{
    /// <summary>
    /// Takes user:password@host:port, escaped or not, or host:port:user:password. The address keeps its scheme.
    /// </summary>
    public static (string Address, string? User, string Password) Split(string text)
    {
        text = text.Trim();
        if (CredentialLast().Match(text) is { Success: true, Groups: var parts })
            return (parts["address"].Value, parts["user"].Value, parts["password"].Value);
        var (start, at) = (Scheme().Match(text).Length, text.LastIndexOf('@'));
        if (at < 0)
            return (text, null, "");
        var credential = Array.ConvertAll(text[start..at].Split(':', 2), Uri.UnescapeDataString);
        return (text[..start] + text[(at + 1)..], credential[0], credential.ElementAtOrDefault(1) ?? "");
    }

    /// <summary>
    /// The host and the port. It is empty for a malformed proxy, any part of which may be a password.
    /// </summary>
    public static string Shown(string text) => HostAndPort().Match(Split(text).Address).Groups[1].Value;

    public static bool MayHoldCredential(string list) =>
        list.Split(',').Any(text => text.Contains('@') || AfterPort().IsMatch(text));

    [GeneratedRegex(@"^\w+://")]
    private static partial Regex Scheme();

    [GeneratedRegex(
        @"^(?!.*@[\w.\[\]:-]+:[0-9]+/?$)(?<address>(?:\w+://)?(?:[\w.-]+"
            + @"|\[[\w:.]+\]):[0-9]{1,5}):(?<user>[^:]*):(?<password>.*)$"
    )]
    private static partial Regex CredentialLast();

    [GeneratedRegex(@"^(?:\w+://)?((?:[\w.-]+|\[[\w:.]+\])(?::[0-9]+)?)/?$")]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@":[0-9]+:(?![0-9a-f:.]*\])")]
    private static partial Regex AfterPort();
}
