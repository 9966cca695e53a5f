using System.Text.RegularExpressions;
using SpiderHost.Hosting;
using SpiderHost.Text;

namespace SpiderHost.Engine.Connections;

/// <summary>The parts of redis:// or kafka://user:password@host:port,host:port/name?option=value.</summary>
internal sealed partial class QueueUrl
{
    private readonly string? _password;

    public QueueUrl(string text, string? password = null)
    {
        (Shown, _password) = DatabaseUrl.SplitPassword(text);
        _password ??= password;
        var match = Parts().Match(Shown);
        if (!match.Success)
            throw new UsageException(
                $"'{Secrets.WithoutUserInfo(Shown)}' needs a host and a name, "
                    + "as in redis://HOST:6379/NAME or kafka://HOST:9092/TOPIC."
            );
        string Part(string name) => Uri.UnescapeDataString(match.Groups[name].Value);
        (Scheme, User, Hosts, Name) = (
            Part("scheme").ToLowerInvariant(),
            Part("user"),
            Part("hosts").Split(','),
            Part("name")
        );
        Options = DatabaseUrl.OptionsIn(match.Groups["options"].Value);
        Shown = Secrets.WithoutUserInfo(Shown);
        if (Options.GetValueOrDefault("cacert") is { } issuer && !Path.Exists(issuer))
            throw new UsageException($"The file {issuer}, which cacert names, does not exist.");
    }

    public string Shown { get; }

    public string Scheme { get; }

    public string User { get; }

    public string[] Hosts { get; }

    public string Name { get; }

    public Dictionary<string, string> Options { get; }

    public bool UsesTls =>
        Scheme == "rediss" || Options.ContainsKey("cacert") || Options.GetValueOrDefault("tls") is "true" or "1";

    public static bool IsOne(string? text) => text is not null && Start().IsMatch(text);

    /// <summary>The URL's own, or else that of a variable such as REDIS_PASSWORD.</summary>
    public string? Password(string variable, Secrets secrets)
    {
        secrets.Protect("password", _password ?? "");
        return _password ?? secrets.Find(variable);
    }

    public void RefuseOptionsBut(string[] known, Func<string, bool>? isAlsoKnown = null)
    {
        if (Options.Keys.FirstOrDefault(key => !known.Contains(key) && isAlsoKnown?.Invoke(key) != true) is { } unknown)
            throw new UsageException(
                $"{Shown.Split('?')[0]} has no option '{unknown}'.{Spelling.Suggest(unknown, known)} Its options are "
                    + $"{string.Join(", ", known)}."
            );
    }

    [GeneratedRegex("^(?:rediss?|kafka)://", RegexOptions.IgnoreCase)]
    private static partial Regex Start();

    [GeneratedRegex(@"^(?<scheme>\w+)://(?:(?<user>[^/]*)@)?(?<hosts>[^/?]+)/(?<name>[^?]+)(?:\?(?<options>.*))?$")]
    private static partial Regex Parts();
}
