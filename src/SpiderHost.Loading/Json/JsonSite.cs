using SpiderHost.Items;
using SpiderHost.Selectors;

namespace SpiderHost.Loading.Json;

/// <summary>Makes a <see cref="Site"/> from the same thing written as JSON.</summary>
internal sealed class JsonSite(Placeholders placeholders)
{
    private readonly JsonFields _fields = new(placeholders);

    public Site Read(JsonSource json)
    {
        var urls = new[] { json["startUrl"], json["startUrls"] }
            .SelectMany(given => given?.Entries ?? [])
            .Select(url => placeholders.FillUrl(url.Text))
            .ToList();
        return urls.Count > 0
            ? new Site(ReadListing(json)) { StartUrls = urls, StartRequest = ReadRequest(json["startRequest"]) }
            : throw json.Error(
                "a spider needs a startUrl, such as \"{url}\". If this file is a part or data, start its name with _."
            );
    }

    public string? ReadQuery(JsonSource? json)
    {
        if (json is null)
            return null;
        var query = json.WithLocation(() => placeholders.Fill(json.Text));

        // Compiled now, so that a malformed query is reported with its line.
        json.WithLocation(() => Query.Any(query));
        return query;
    }

    public Dictionary<string, string> ReadTexts(JsonSource? json) =>
        json?.Members.ToDictionary(member => member.Key, member => PlainValue.ToText(Filled(member.Value))) ?? [];

    public List<PageStep> ReadSteps(JsonSource? json) =>
        json?.Entries.ConvertAll(step => step.WithLocation(() => JsonSteps.Read(step, placeholders))) ?? [];

    /// <summary>The name of a mode, for which true and false may stand.</summary>
    public static string RenderModeName(JsonSource json) =>
        json.Content is bool renders ? $"{(renders ? RenderMode.Always : RenderMode.Never)}" : json.Text;

    private static RenderMode ReadRenderMode(JsonSource json) =>
        Enum.TryParse<RenderMode>(RenderModeName(json), ignoreCase: true, out var mode) && Enum.IsDefined(mode)
            ? mode
            : throw json.Error("render is never, always or auto.");

    private object? Filled(JsonSource? json) => json?.ToPlain(text => placeholders.Fill(text));

    private Listing ReadListing(JsonSource json) =>
        new()
        {
            FirstPageUrl = _fields.Read(json["firstPageUrl"]),
            OnPage = _fields.ReadSet(json["onPage"]),
            Sections = ReadQuery(json["sections"]),
            OnSection = _fields.ReadSet(json["onSection"]),
            Lines = ReadQuery(json["lines"]),
            OnLine = _fields.ReadSet(json["onLine"]),
            DetailUrl = _fields.Read(json["detailUrl"]),
            DetailRequest = ReadRequest(json["detailRequest"]),
            OnDetailPage = _fields.ReadSet(json["onDetailPage"]),
            DetailListing = json["detailListing"] is { } inner ? ReadInner(inner) : null,
            Containers = json["containers"]?.Entries.ConvertAll(ReadInner) ?? [],
            NextUrl = _fields.Read(json["nextUrl"]),
            PageCounter = ReadCounter(json["pageCounter"]),
            NextRequest = ReadRequest(json["nextRequest"]),
        };

    private Listing ReadInner(JsonSource json) => ReadListing(json.WithKeys(SpiderSchema.KeysOf("listing")));

    private PageCounter? ReadCounter(JsonSource? json)
    {
        if (json is null)
            return null;
        if (!json.IsObject)
            return new PageCounter(placeholders.FillUrl(json.Text));
        var place = json.WithKeys(SpiderSchema.KeysOf("counter"))["place"];
        return new PageCounter(place is null ? "" : placeholders.FillUrl(place.Text))
        {
            First = json["first"]?.Integer ?? 1,
            Step = json["step"]?.Integer ?? 1,
        };
    }

    private RequestOptions? ReadRequest(JsonSource? json)
    {
        if (json is null)
            return null;
        return new RequestOptions
        {
            Method = json.WithKeys(SpiderSchema.KeysOf("request"))["method"]?.Text,
            Url = json["url"] is { } url ? placeholders.FillUrl(url.Text) : null,
            Render = json["render"] is { } mode ? ReadRenderMode(mode) : null,
            WaitFor = ReadQuery(json["waitFor"]),
            Steps = ReadSteps(json["steps"]),
            Headers = ReadTexts(json["headers"]),
            Body = json["body"]?.Content is string body ? placeholders.Fill(body, EscapeForBody) : null,
            Form = json["form"] is { Members: not null } form ? Filled(form) : null,
            Json = Filled(json["json"] ?? (json["body"] is { Content: not string } value ? value : null)),
        };
    }

    // A placeholder that starts the body is the body itself. Any other is a value within JSON or a form.
    private static string EscapeForBody(string before, string value)
    {
        if (before.TrimStart() is ['{' or '[', ..])
            return PlainJson.ToText(value)[1..^1];
        return before.Length == 0 ? value : Uri.EscapeDataString(value);
    }
}
