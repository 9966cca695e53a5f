using System.Globalization;
using System.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>The named fields at the start of a WARC record.</summary>
internal sealed class WarcHeader(Headers fields)
{
    /// <summary>Our own field, since two sessions may get different pages at one URL.</summary>
    public const string SessionField = "SpiderHost-Session";

    /// <summary>
    /// Our own field, for a response whose request looks like another once its credentials are hidden.
    /// </summary>
    public const string AmbiguousField = "SpiderHost-Ambiguous";

    public const string NoRecord = "no WARC record starts there";

    public string? Type => fields["WARC-Type"]?.ToLowerInvariant();

    public string? Id => fields["WARC-Record-ID"];

    public WebUrl? Target => UrlIn("WARC-Target-URI");

    public DateTimeOffset? Date => DateIn("WARC-Date");

    public string Session => Uri.UnescapeDataString(fields[SessionField] ?? "");

    /// <summary>The archiver did not keep the whole of it in this record.</summary>
    public bool IsPartial => fields["WARC-Truncated"] is not null || fields["WARC-Segment-Number"] is not null;

    public bool IsAmbiguous => fields[AmbiguousField] is not null;

    public string? this[string name] => fields[name];

    /// <summary>Reads a header, and limits the reader to the record's block. Null at the end of the input.</summary>
    public static WarcHeader? Read(ByteReader reader)
    {
        reader.Limit = long.MaxValue;
        reader.SkipLineBreaks();
        if (reader.ReadLine() is not { } version)
            return null;
        if (!version.StartsWith("WARC/", StringComparison.Ordinal))
            throw reader.Peek().IsEmpty && "WARC/".StartsWith(version, StringComparison.Ordinal)
                ? new EndOfStreamException()
                : new InvalidDataException(NoRecord);
        var fields = reader.ReadHeaders();
        if (reader.Peek().IsEmpty && fields["Content-Length"] != "0")
            throw new EndOfStreamException();
        if (
            !long.TryParse(fields["Content-Length"], NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            || length > long.MaxValue / 2
        )
            throw new InvalidDataException("a record has no Content-Length");
        reader.Limit = reader.Position + length;
        return new WarcHeader(fields);
    }

    public IReadOnlyList<string> All(string name) => fields.GetAll(name);

    // Some archivers, wget among them, put a URL in angle brackets.
    public WebUrl? UrlIn(string name) =>
        fields[name] is { } url
        && WebUrl.Parse(Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(url.Trim('<', '>'))))
            is { Scheme: "http" or "https" } parsed
            ? parsed
            : null;

    public DateTimeOffset? DateIn(string name) =>
        DateTimeOffset.TryParse(
            fields[name],
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var date
        )
            ? date
            : null;
}
