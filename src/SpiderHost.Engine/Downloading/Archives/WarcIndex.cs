using System.Buffers;
using System.IO.Compression;
using System.IO.Hashing;
using Serilog;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Archives;

/// <summary>
/// Where the best response to each request lies in some WARC files. It holds hashes and offsets, and no body.
/// </summary>
internal sealed class WarcIndex : IDisposable
{
    // Above all others, so that none of the requests that look alike gets another's page.
    private const int AmbiguousRank = 2;

    // Archivers differ in which of the other characters they escape: wget writes | as %7C.
    private static readonly SearchValues<char> NeverEscaped = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~!$%&()*+,/:;=?@"
    );

    private readonly Dictionary<ulong, Capture> _captures = [];
    private readonly List<ScratchFile> _unpacked = [];

    public int Count => _captures.Count;

    /// <summary>Throws <see cref="UsageException"/> for a file that cannot be read.</summary>
    public void Load(IEnumerable<string> files, ILogger log)
    {
        var responses = new List<(RecordPlace Place, ResponseEntry Entry)>();
        var requests = new Dictionary<ulong, ulong>();
        foreach (var (place, entry) in files.SelectMany(file => ReadFile(file, log)))
        {
            if (entry is ResponseEntry response)
                responses.Add((place, response));
            foreach (var id in entry is RequestEntry ? entry.Ids : [])
                requests[id] = entry.Key;
        }

        var originals = new Dictionary<ulong, (RecordPlace Place, int Status)>();
        foreach (var (place, entry) in responses.Where(each => !each.Entry.IsRevisit))
        {
            foreach (var name in entry.BodyNames)
                originals[name] = (place, entry.Status);
        }

        var orphans = 0;
        foreach (var (place, entry) in responses)
        {
            var (body, status) = entry.IsRevisit
                ? entry.BodyNames.Select(originals.GetValueOrDefault).FirstOrDefault(found => found.Status != 0)
                : (place, entry.Status);
            if (status == 0)
            {
                orphans++;
                continue;
            }

            // A revisit has a head of its own, unless that is missing or only says that nothing has changed.
            var hasHead = !entry.IsRevisit || entry.Status is not (0 or 304);
            var capture = new Capture(
                hasHead ? place : body,
                body,
                entry.Date,
                entry.IsAmbiguous ? AmbiguousRank : RankOf(hasHead ? entry.Status : status, entry.IsPartial)
            );
            var key = entry.Key + entry.Ids.Select(requests.GetValueOrDefault).FirstOrDefault(found => found != 0);
            if (
                !_captures.TryGetValue(key, out var other)
                || (capture.Rank, capture.Date).CompareTo((other.Rank, other.Date)) >= 0
            )
                _captures[key] = capture;
        }
        if (orphans > 0)
            log.Warning("{Count} revisit records refer to pages in files that ReplayWarc does not name", orphans);
    }

    public Capture? Find(string method, WebUrl url, ReadOnlySpan<byte> body, string session)
    {
        var request = KeyOfRequest(method, body.IsEmpty ? 0 : XxHash3.HashToUInt64(body));
        return _captures.GetValueOrDefault(KeyOfUrl(url, session) + request)
            ?? _captures.GetValueOrDefault(KeyOfUrl(url, session: "") + request);
    }

    public void Dispose() => _unpacked.ForEach(file => file.Dispose());

    private static ulong KeyOfUrl(WebUrl url, string session) =>
        Hash.Of($"{PercentEncoding.Encode(CanonicalUrl.Of(url), NeverEscaped)} {session}");

    // A response with no request record is taken for the answer to a plain GET, whose key is therefore 0.
    private static ulong KeyOfRequest(string method, ulong bodyHash) =>
        (method == "GET" ? 0 : Hash.Of(method)) + bodyHash;

    /// <summary>Of several captures the latest counts, but a fault does not hide a page that was served.</summary>
    private static int RankOf(int status, bool isPartial) =>
        isPartial || status is 206 or 304 or 401 or 403 or 408 or 429 or >= 500 ? 0 : 1;

    private static Entry? Describe(WarcHeader record, ByteReader block)
    {
        if (record.Target is not { } url)
            return null;
        ulong[] ids = [.. record.All("WARC-Concurrent-To").Append(record.Id).OfType<string>().Select(Hash.Of)];
        if (record.Type == "request")
        {
            var method = block.ReadLine()?.Split(' ')[0] ?? "GET";
            block.ReadHeaders();
            var body = new XxHash3();
            var key = KeyOfRequest(method, block.Copy(body.Append) == 0 ? 0 : body.GetCurrentHashAsUInt64());
            return key == 0 ? null : new RequestEntry(key, ids);
        }

        if (record.Type is not ("response" or "resource" or "revisit"))
            return null;
        var (status, isRevisit) = (ArchivedResponse.ReadHead(record, block).Status, record.Type == "revisit");
        if (status == 0 && !isRevisit)
            return null;
        return new ResponseEntry(KeyOfUrl(url, record.Session), ids, status, record.Date ?? default, isRevisit)
        {
            IsPartial = record.IsPartial && !isRevisit,
            IsAmbiguous = record.IsAmbiguous,
            BodyNames = [.. BodyNamesIn(record, url, isRevisit).OfType<string>().Select(Hash.Of)],
        };
    }

    /// <summary>The ways in which a revisit may refer to the record that has its body, best first.</summary>
    private static string?[] BodyNamesIn(WarcHeader record, WebUrl url, bool isRevisit)
    {
        var original = (isRevisit ? record.UrlIn("WARC-Refers-To-Target-URI") : null) ?? url;
        var date = isRevisit ? record.DateIn("WARC-Refers-To-Date") : record.Date;
        var isUnchanged = !isRevisit || record["WARC-Profile"]?.Contains("server-not-modified") == true;
        return
        [
            isRevisit ? record["WARC-Refers-To"] : record.Id,
            record["WARC-Payload-Digest"]?.ToLowerInvariant(),
            date is null ? null : $"{original} {date.Value.ToUnixTimeSeconds()}",
            isUnchanged ? $"{original}" : null,
        ];
    }

    private List<(RecordPlace Place, Entry Entry)> ReadFile(string path, ILogger log)
    {
        try
        {
            var (scanner, file) = (new WarcScanner(path), path);
            var records = scanner.Scan(Describe).ToList();
            var isCutShort = scanner.IsCutShort;
            if (scanner.NeedsUnpacking)
            {
                (file, isCutShort) = Unpack(path);
                scanner = new WarcScanner(file);
                records = [.. scanner.Scan(Describe)];
            }
            if (isCutShort || scanner.IsCutShort)
                log.Warning("{File} ends within a record, which is left out", ShownPath.Of(path));
            return
            [
                .. records
                    .Where(each => each.Value is not null)
                    .Select(each => (new RecordPlace(file, each.Offset), each.Value!)),
            ];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new UsageException($"ReplayWarc cannot read {ShownPath.Of(path)}: {error.Message}");
        }
    }

    /// <summary>A file that was gzipped as a whole can be read only from its start.</summary>
    private (string File, bool IsCutShort) Unpack(string path)
    {
        _unpacked.Add(new ScratchFile());
        using var source = new GZipStream(WarcScanner.Open(path), CompressionMode.Decompress);
        using var target = File.Create(_unpacked[^1].Path);
        try
        {
            source.CopyTo(target);
            return (target.Name, false);
        }
        catch (InvalidDataException) when (source.BaseStream.Position == source.BaseStream.Length)
        {
            return (target.Name, true);
        }
    }

    /// <summary>Its ids are its own and those of the records that it names as part of the same exchange.</summary>
    private abstract record Entry(ulong Key, ulong[] Ids);

    private sealed record RequestEntry(ulong Key, ulong[] Ids) : Entry(Key, Ids);

    private sealed record ResponseEntry(ulong Key, ulong[] Ids, int Status, DateTimeOffset Date, bool IsRevisit)
        : Entry(Key, Ids)
    {
        public bool IsPartial { get; init; }

        public bool IsAmbiguous { get; init; }

        public required ulong[] BodyNames { get; init; }
    }
}

/// <summary>The records with a response's head and its body. They differ for a revisit.</summary>
internal sealed record Capture(RecordPlace Head, RecordPlace Body, DateTimeOffset Date, int Rank);
