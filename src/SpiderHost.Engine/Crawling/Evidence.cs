using System.Text;
using System.Text.Json;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Sites;
using SpiderHost.Text;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// What a job keeps for a later repair: a few pages of each kind, and the queries that read them. Stored, it is a JSON
/// object whose requests and responses are those of the job store's codecs, in Base64.
/// </summary>
/// <param name="Job">How the job was started, and when.</param>
/// <param name="Pages">In the order in which they were read.</param>
/// <param name="Queries">A Site's queries by their keys. They tell what was read even after the spider is
/// edited.</param>
internal sealed record Evidence(
    JobRecord Job,
    IReadOnlyList<Response> Pages,
    IReadOnlyDictionary<string, QuerySource> Queries
)
{
    public const string Extension = ".evidence";
    private const int FormatVersion = 1;

    public static string FileBeside(string historyFile) => Path.ChangeExtension(historyFile, Extension);

    public static Evidence Read(string path, Secrets secrets)
    {
        try
        {
            var json = (Item)PlainJson.Parse(File.ReadAllBytes(path))!;
            if ((decimal)json["version"]! > FormatVersion)
                throw new UsageException($"{ShownPath.Of(path)} was kept by a newer SpiderHost. Upgrade to use it.");
            return new(
                JobRecord.From((Item)json["job"]!)!,
                [.. ((List<object?>)json["pages"]!).Cast<Item>().Select(page => ReadPage(page, secrets))],
                ((Item)json["queries"]!).ToDictionary(
                    query => query.Key,
                    query => ReadQuery((List<object?>)query.Value!)
                )
            );
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidCastException
                        or NullReferenceException
                        or FormatException
                        or ArgumentException
                        or IndexOutOfRangeException
            )
        {
            throw new UsageException(
                $"The pages kept in {ShownPath.Of(path)} are damaged. "
                    + "Delete that file, and a recorded check or the last good job's items are used."
            );
        }
    }

    public void Write(string path, Secrets secrets)
    {
        var job = new JobRecord(Job.Spider, Job.Arguments, Job.Created) { Id = Job.Id, Command = Job.Command };
        var json = new Item
        {
            ["version"] = FormatVersion,
            ["job"] = PlainJson.Parse(secrets.Hide(PlainJson.ToBytes(PlainValue.From(job.ToItem())))),
            ["queries"] = new Item(
                Queries.Select(query => KeyValuePair.Create(query.Key, (object?)ToList(query.Value, secrets)))
            ),
            ["pages"] = Pages.Select(page => (object?)ToItem(page, secrets)).ToList(),
        };
        PrivateFolder.WriteFile(path, PlainJson.ToBytes(json));
    }

    private static List<object?> ToList(QuerySource query, Secrets secrets) =>
        [$"{query.Kind}", .. query.Texts.Select(secrets.Hide)];

    private static QuerySource ReadQuery(List<object?> stored) =>
        new(Enum.Parse<QueryKind>((string)stored[0]!), [.. stored.Skip(1).Cast<string>()]);

    // The request must be sent again, so its secrets are stored by name. Any other credential is left out.
    private static Item ToItem(Response page, Secrets secrets)
    {
        bool IsSealed(string value) =>
            !secrets.Seal(Encoding.UTF8.GetBytes(value)).AsSpan().SequenceEqual(Encoding.UTF8.GetBytes(value));
        var headers = page.Request.Headers.Where(line => !Headers.MayBeCredential(line.Key) || IsSealed(line.Value));
        var request = RequestCodec.Encode(page.Request with { Headers = new(headers) });
        var response = RecordedPage.WithoutSecrets(page, secrets).ToResponse(page.Request);
        return new()
        {
            ["request"] = Convert.ToBase64String(secrets.Hide(secrets.Seal(request))),
            ["response"] = Convert.ToBase64String(ResponseCodec.Encode(response, secrets)),
        };
    }

    private static Response ReadPage(Item stored, Secrets secrets)
    {
        var request = RequestCodec.Decode(secrets.Unseal(Convert.FromBase64String((string)stored["request"]!)));
        return ResponseCodec.Decode(Convert.FromBase64String((string)stored["response"]!), request, secrets)
            ?? throw new FormatException();
    }
}
