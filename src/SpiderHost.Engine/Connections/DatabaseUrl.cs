using System.Text.RegularExpressions;

namespace SpiderHost.Engine.Connections;

/// <summary>The parts of scheme://user:password@host:port/database?option=value.</summary>
internal sealed partial record DatabaseUrl(
    string? User,
    string Host,
    int? Port,
    string Database,
    Dictionary<string, string> Options
)
{
    /// <summary>
    /// Takes the password out, whether it stands before the host, escaped or not, or among the options.
    /// </summary>
    public static (string Url, string? Password) SplitPassword(string url)
    {
        if (PasswordOption().Match(url) is { Success: true } option)
            return (
                url.Remove(option.Index, option.Length).TrimEnd('?', '&'),
                Uri.UnescapeDataString(option.Groups[1].Value)
            );
        return PasswordBeforeHost().Match(url) is { Success: true } match
            ? (
                url.Remove(match.Groups[1].Index - 1, match.Groups[1].Length + 1),
                Uri.UnescapeDataString(match.Groups[1].Value)
            )
            : (url, null);
    }

    public static string WithPassword(string url, string? password) =>
        password is not null && url.IndexOf('@') is >= 0 and var at
            ? url.Insert(at, $":{Uri.EscapeDataString(password)}")
            : url;

    /// <summary>An option with no value is "true".</summary>
    public static Dictionary<string, string> OptionsIn(string query) =>
        query
            .Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => option.Split('=', 2))
            .DistinctBy(pair => pair[0])
            .ToDictionary(pair => pair[0], pair => pair is [_, var value] ? Uri.UnescapeDataString(value) : "true");

    public static DatabaseUrl Parse(string url)
    {
        if (Parts().Match(url) is not { Success: true } match)
            throw new UsageException(
                $"'{Hosting.Secrets.WithoutUserInfo(url)}' needs a host and a database, "
                    + "as in postgres://HOST:5432/DATABASE."
            );
        string? Part(string name) =>
            match.Groups[name].Success ? Uri.UnescapeDataString(match.Groups[name].Value) : null;
        var port = Part("port") is { } digits
            ? int.Parse(digits, System.Globalization.CultureInfo.InvariantCulture)
            : (int?)null;
        return new DatabaseUrl(
            Part("user"),
            Part("host") is { Length: > 0 } host ? host.Trim('[', ']') : "localhost",
            port,
            Part("database")!,
            OptionsIn(match.Groups["options"].Value)
        );
    }

    [GeneratedRegex("(?<=[?&])password=([^&]*)&?", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordOption();

    [GeneratedRegex("://[^:/@]*:(.*)@")]
    private static partial Regex PasswordBeforeHost();

    [GeneratedRegex(
        @"^\w+://(?:(?<user>[^/]*)@)?(?<host>\[[^\]]*\]|[^:/]*)(?::(?<port>[0-9]{1,5}))?"
            + @"/(?<database>[^/?]+)(?:\?(?<options>.*))?$"
    )]
    private static partial Regex Parts();
}
