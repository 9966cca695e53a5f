using System.Globalization;
using System.IO.Hashing;
using System.Text;
using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Forms;

/// <summary>A name and a value that a form sends. For a file, the value is the file's name.</summary>
internal sealed record FormEntry(string Name, string Value)
{
    public (ReadOnlyMemory<byte> Content, string Type)? File { get; init; }

    public bool? IsChecked { get; init; }
}

/// <summary>Turns a form's entries into the request that a browser would send.</summary>
internal static class FormEncoder
{
    public const string UrlEncodedType = "application/x-www-form-urlencoded";

    public static Request ToRequest(Response page, NodeSelector form, NodeSelector? button, List<FormEntry> entries)
    {
        string Option(string name) => (button?.Attr($"form{name}") ?? form.Attr(name))?.Trim() ?? "";

        var action = Option("action");
        var url = (action.Length == 0 ? WebUrl.Parse(page.Url) : page.Resolve(action))
            ?? throw new UsageException(
                $"The form's action \"{Spelling.Shorten(action)}\" is not an http(s) URL. "
                    + "Send its values with WithFormData."
            );
        var encoding = Charsets.ForOutput(
            form.Attr("accept-charset")?.Split(' ', ',').Select(Charsets.Find).FirstOrDefault(each => each is not null)
                ?? page.Encoding
        );
        entries = entries.ConvertAll(entry =>
            entry is { Name: "_charset_", Value: "" } ? entry with { Value = encoding.WebName } : entry
        );

        if (!Option("method").Equals("post", StringComparison.OrdinalIgnoreCase))
            return page.Follow(action, null, url with { Query = UrlEncode(entries, encoding) });

        var request = page.Follow(action, null, url).WithHeader("Origin", WebUrl.Parse(page.Url)?.Origin ?? "null");
        return Option("enctype").ToLowerInvariant() switch
        {
            "multipart/form-data" => WithMultipart(request, entries, encoding),
            "text/plain" => request.WithBody(
                ToBytes(string.Concat(entries.Select(entry => $"{entry.Name}={entry.Value}\n")), encoding),
                "text/plain"
            ),
            _ => request.WithBody(UrlEncode(entries, encoding), UrlEncodedType),
        };
    }

    public static string UrlEncode(IEnumerable<FormEntry> entries, Encoding encoding)
    {
        string Escape(string text) =>
            PercentEncoding.Encode(WithCrLf(text), PercentEncoding.FormValue, encoding).Replace("%20", "+");
        return string.Join('&', entries.Select(entry => $"{Escape(entry.Name)}={Escape(entry.Value)}"));
    }

    private static Request WithMultipart(Request request, List<FormEntry> entries, Encoding encoding)
    {
        // The same values must give the same body, or the duplicate filter would never see a repeat.
        var hash = new XxHash128();
        foreach (var entry in entries)
            hash.Append(entry.File is { } file ? file.Content.Span : Encoding.UTF8.GetBytes(entry.Name + entry.Value));
        var boundary = $"----SpiderHost{Convert.ToHexString(hash.GetCurrentHash())}";

        static string Quote(string text) =>
            $"\"{text.Replace("\"", "%22").Replace("\r", "%0D").Replace("\n", "%0A")}\"";
        using var body = new MemoryStream();
        foreach (var entry in entries)
        {
            var fileHeaders = entry.File is null
                ? ""
                : $"; filename={Quote(entry.Value)}\nContent-Type: {entry.File.Value.Type.ReplaceLineEndings("")}";
            body.Write(
                ToBytes(
                    $"--{boundary}\nContent-Disposition: form-data; name={Quote(entry.Name)}{fileHeaders}\n\n",
                    encoding
                )
            );
            body.Write(entry.File is { } file ? file.Content.Span : ToBytes(entry.Value, encoding));
            body.Write("\r\n"u8);
        }
        body.Write(ToBytes($"--{boundary}--\n", encoding));
        return request.WithBody(body.ToArray(), $"multipart/form-data; boundary={boundary}");
    }

    private static byte[] ToBytes(string text, Encoding encoding)
    {
        var result = new StringBuilder();
        var rest = WithCrLf(text).AsSpan();
        while (Charsets.IndexOfUnencodable(rest, encoding, out var rune) is >= 0 and var at)
        {
            result.Append(rest[..at]).Append(CultureInfo.InvariantCulture, $"&#{rune.Value};");
            rest = rest[(at + rune.Utf16SequenceLength)..];
        }
        return encoding.GetBytes(result.Append(rest).ToString());
    }

    private static string WithCrLf(string text) => text.Replace("\r\n", "\n").Replace('\r', '\n').Replace("\n", "\r\n");
}
