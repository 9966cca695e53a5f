using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Items;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Hosting;

/// <summary>
/// The secrets that have been read, and the means to keep their values out of what is shown or stored.
/// </summary>
/// <param name="lookUp">Gives a secret's value by its name.</param>
internal sealed partial class Secrets(Func<string, string?> lookUp)
{
    /// <summary>A shorter value would be found all over ordinary text.</summary>
    public const int MinHiddenLength = 4;

    /// <summary>
    /// NAME_FILE names a file that holds the secret NAME, as container platforms and systemd provide one.
    /// </summary>
    public const string FileSuffix = "_FILE";

    private const int MaxFileLength = 1 << 20;

    // A site may hand out a new token every minute for months, so at this many the old ones are let go.
    private const int MaxKnownValues = 1000;

    // In stored bytes a secret is replaced by: Mark, a letter for its index in Escapes, its name, Mark. A Mark in the
    // data is doubled, so a page cannot forge one and have a secret put into a link.
    private const byte Mark = 1;

    // The ways in which a value may be escaped in a request or a page. Their order is part of the stored formats.
    private static readonly Func<string, string>[] Escapes =
    [
        value => value,
        Uri.EscapeDataString,
        value => PercentEncoding.Encode(value, PercentEncoding.FormValue).Replace("%20", "+"),
        value => PercentEncoding.Encode(value, PercentEncoding.Query),
        value => PercentEncoding.Encode(value, PercentEncoding.Path),
        value => PercentEncoding.Encode(value, PercentEncoding.UserInfo),
        value => WebUtility.HtmlEncode(value),
        InJson,
        value => InJson(Charsets.AsLatin1(value)),
        value => InJson(Charsets.AsLatin1(InJson(value))),
    ];

    private readonly Lock _lock = new();

    // It is replaced and never changed, so reading it takes no lock.
    private volatile EscapedSecret[] _known = [];

    public static Secrets FromEnvironment(string dotEnvPath = ".env")
    {
        var file = new Lazy<Dictionary<string, string>>(() => DotEnv.Read(dotEnvPath));
        string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value
                ? value
                : file.Value.GetValueOrDefault(name);
        var fromFiles = new ConcurrentDictionary<string, string>();
        return new Secrets(name =>
            Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value
            : Variable(name + FileSuffix) is { Length: > 0 } path ? fromFiles.GetOrAdd(name, ReadSecretFile, path)
            : file.Value.GetValueOrDefault(name)
        );
    }

    /// <summary>What is shown in a secret's place. It needs no escaping in a URL, JSON or HTML.</summary>
    public static string Placeholder(string name) => $"--secret-{name}--";

    /// <summary>Text with the user name and password taken out of each URL in it.</summary>
    public static string WithoutUserInfo(string text) => text.Contains('@') ? UserInfo().Replace(text, "") : text;

    /// <summary>True for a name such as password, apiKey or access_token, and not for author or keyword.</summary>
    public static bool IsSecretName(string name) => SecretName().IsMatch(name);

    /// <summary>An argument's value as it may be shown.</summary>
    public static string ShowArgument(string name, string value) =>
        IsSecretName(name) ? "(hidden)" : WithoutUserInfo(value);

    public string? Find(string name)
    {
        if (lookUp(name) is not { Length: > 0 } value)
            return null;
        Remember(name, value, isRestorable: true);
        return value;
    }

    /// <summary>
    /// Reads a value without hiding it from then on. Use it only for one that is never sent, shown or stored.
    /// </summary>
    public string? Peek(string name) => lookUp(name) is { Length: > 0 } value ? value : null;

    public string Get(string name) =>
        Find(name)
        ?? throw new MissingArgumentException(
            $"The secret {name} is not set. Set it in the environment, add the line {name}=... "
                + $"to a file named .env in this folder, or set {name}{FileSuffix} to a file that holds it."
        );

    /// <summary>
    /// Adds a value that must not be shown but cannot be looked up again, such as a token that a site gave.
    /// </summary>
    public void Protect(string name, string value) => Remember(name, value, isRestorable: false);

    /// <summary>Text that is safe to show.</summary>
    public string Hide(string text) =>
        _known.Aggregate(WithoutUserInfo(text), (rest, each) =>
            rest.Replace(each.Text, Placeholder(each.Name), StringComparison.Ordinal)
        );

    /// <summary>UTF-8, or any other bytes, that are safe to show.</summary>
    public byte[] Hide(byte[] data) =>
        HideValues(
            data.Contains((byte)'@') ? Encoding.Latin1.GetBytes(WithoutUserInfo(Encoding.Latin1.GetString(data))) : data
        );

    /// <summary>As <see cref="HideValues"/>, and takes the logins out of links that plainly have a password.</summary>
    public byte[] HideInPage(byte[] data) =>
        HideValues(
            data.Contains((byte)'@')
                ? Encoding.Latin1.GetBytes(UserAndPassword().Replace(Encoding.Latin1.GetString(data), "://"))
                : data
        );

    /// <summary>
    /// Hides only the known values, for a page that will be scraped again. There, what looks like a URL's user name is
    /// often data, as in https://acme.com,bob@example.com.
    /// </summary>
    public byte[] HideValues(byte[] data) =>
        _known.Length == 0
            ? data
            : Encoding.Latin1.GetBytes(
                _known.Aggregate(Encoding.Latin1.GetString(data), (rest, each) =>
                    rest.Replace(Charsets.AsLatin1(each.Text), Placeholder(each.Name))
                )
            );

    /// <summary>Bytes that are safe to store, and that <see cref="Unseal"/> restores.</summary>
    public byte[] Seal(byte[] data)
    {
        var known = Array.FindAll(_known, each => each.IsRestorable && data.AsSpan().IndexOf(each.Bytes) >= 0);
        if (known.Length == 0 && !data.Contains(Mark))
            return data;
        var result = new List<byte>(data.Length);
        for (var at = 0; at < data.Length;)
        {
            var found = Array.Find(known, each => data.AsSpan(at).StartsWith(each.Bytes));
            if (found is not null)
                result.AddRange([Mark, (byte)('a' + found.EscapeIndex), .. Encoding.UTF8.GetBytes(found.Name), Mark]);
            else if (data[at] == Mark)
                result.AddRange([Mark, Mark]);
            else
                result.Add(data[at]);
            at += found?.Bytes.Length ?? 1;
        }
        return [.. result];
    }

    public byte[] Unseal(byte[] data)
    {
        if (!data.Contains(Mark))
            return data;
        var result = new List<byte>(data.Length);
        var isInside = false;
        foreach (var range in ((ReadOnlySpan<byte>)data).Split(Mark))
        {
            var part = data.AsSpan(range);
            if (!isInside)
            {
                result.AddRange(part);
            }
            else if (part.IsEmpty)
            {
                result.Add(Mark);
            }
            else
            {
                var value = Get(Encoding.UTF8.GetString(part[1..]));
                result.AddRange(Encoding.UTF8.GetBytes(Escapes[part[0] - 'a'](value)));
            }
            isInside = !isInside;
        }
        return [.. result];
    }

    private static string ReadSecretFile(string name, string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[MaxFileLength + 1];
            var length = reader.ReadBlock(text);
            var value = new string(text, 0, length).TrimEnd('\r', '\n');
            return length > MaxFileLength ? throw new IOException("It is larger than 1 MB.")
                : value.Length == 0 ? throw new IOException("It is empty.")
                : value;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"The file that {name}{FileSuffix} names cannot be used. {error.Message}");
        }
    }

    private static string InJson(string value) => PlainJson.ToText(value)[1..^1];

    [GeneratedRegex(
        "pass(word|wd|phrase|code)|secret|token|credential|cookie|authorization|(api|access|private).?key|session.?id"
            + "|(^|[^a-z])(pass|pwd?|auth|key|pin|otp)($|[^a-z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex SecretName();

    // An AWS secret key often has a slash in it, and a bucket's name never has a colon.
    [GeneratedRegex(@"(?<=[sS]3://)[^/:@\s""]*:[^@\s""]*@|(?<=://)[^/\s""?#]*@")]
    private static partial Regex UserInfo();

    // It starts with plain text, and not with a lookbehind, so that a long page is searched quickly.
    [GeneratedRegex(@"://[\w.%+-]*:[^/\s""?#@,;|<>']*@")]
    private static partial Regex UserAndPassword();

    // Longest first, so that one value within another does not leave the rest of that one showing.
    private void Remember(string name, string value, bool isRestorable)
    {
        if (
            value.Length < MinHiddenLength
            || value == Placeholder(name)
            || Array.Exists(_known, each => each.Text == value && (each.IsRestorable || !isRestorable))
        )
            return;
        var added = Escapes
            .Select((escape, index) => new EscapedSecret(name, index, escape(value), isRestorable))
            .DistinctBy(each => each.Text)
            .ToList();
        lock (_lock)
            _known =
            [
                .. _known
                    .Where(each => each.IsRestorable || _known.Length < MaxKnownValues)
                    .Concat(added)
                    .OrderByDescending(each => each.Text.Length),
            ];
    }

    private sealed record EscapedSecret(string Name, int EscapeIndex, string Text, bool IsRestorable)
    {
        public byte[] Bytes { get; } = Encoding.UTF8.GetBytes(Text);
    }
}
