using System.Text;
using SpiderHost.Items;

namespace SpiderHost.Engine.Storage;

/// <summary>
/// A request as it is stored: a JSON object without its default values. The keys are part of the store's format.
/// </summary>
internal static class RequestCodec
{
    public static byte[] Encode(Request request)
    {
        var json = new Item { ["url"] = request.Url };
        void Put(string key, object? value)
        {
            if (value is not (null or false or 0 or "" or ValueSet { Count: 0 } or List<object?> { Count: 0 }))
                json[key] = value;
        }

        Put("method", request.Method == "GET" ? null : request.Method);
        Put("headers", request.Headers == Headers.Empty ? null : ToList(request.Headers));
        Put("body", Encoding.Latin1.GetString(request.Body.Span));
        Put("callback", request.Callback);
        Put("errback", request.ErrorCallback);
        Put("priority", request.Priority);
        Put("dontFilter", request.DontFilter);
        Put("allowOffsite", request.AllowOffsite);
        Put("dontCache", request.DontCache);
        Put("dontRedirect", request.DontRedirect);
        Put("dontRetry", request.DontRetry);
        Put("dontUseCookies", request.DontUseCookies);
        Put("session", request.Session);
        Put("proxy", request.Proxy);
        Put("noProxy", request.Proxy == "");
        Put("allStatuses", request.AllowAllStatuses);
        Put("statuses", request.AllowedStatuses.Count == 0 ? null : request.AllowedStatuses.Cast<object?>().ToList());
        Put("encoding", request.Encoding);
        Put("render", request.Render?.ToString());
        Put("waitFor", request.WaitFor);
        Put("steps", request.Steps.Count == 0 ? null : ToList(request.Steps));
        Put("fields", request.Fields);
        Put("meta", request.Meta);
        Put("depth", request.Depth);
        Put("from", request.Referrer);
        Put("start", request.Source.IsStart);
        Put("message", request.Source.IsMessage);
        Put("public", request.Source.IsFromPublic);
        Put("retries", request.RetryState.Count);
        Put("localRoot", request.Source.LocalRoot);
        Put("level", request.ListingState.Level);
        Put("line", request.ListingState.LineKey);
        Put("owesItem", request.ListingState.NeedsItem);
        Put("rules", request.FollowsRules);
        if (request.ListingState.Paging is { } paging)
            Put("paging", new List<object?> { paging.ListingKey, paging.FirstUrl, paging.Number, paging.SeenPages });
        Put("seenLines", request.ListingState.Paging?.SeenLines?.ToList());
        return PlainJson.ToBytes(json);
    }

    public static Request Decode(ReadOnlyMemory<byte> data)
    {
        var json = (Item)PlainJson.Parse(data)!;
        int Number(string key) => json[key] is decimal number ? (int)number : 0;
        ValueSet Values(string key) => json[key] is Item values ? new ValueSet(values) : ValueSet.Empty;

        return new Request((string)json["url"]!)
        {
            Method = json["method"] as string ?? "GET",
            Headers = ToHeaders(json["headers"]),
            Body = json["body"] is string body ? Encoding.Latin1.GetBytes(body) : default,
            Callback = json["callback"] as string,
            ErrorCallback = json["errback"] as string,
            Priority = Number("priority"),
            DontFilter = json["dontFilter"] is true,
            AllowOffsite = json["allowOffsite"] is true,
            DontCache = json["dontCache"] is true,
            DontRedirect = json["dontRedirect"] is true,
            DontRetry = json["dontRetry"] is true,
            DontUseCookies = json["dontUseCookies"] is true,
            Session = json["session"] as string ?? "",
            Proxy = json["noProxy"] is true ? "" : json["proxy"] as string,
            AllowAllStatuses = json["allStatuses"] is true,
            AllowedStatuses = json["statuses"] is List<object?> statuses
                ? statuses.ConvertAll(status => (int)(decimal)status!)
                : [],
            Encoding = json["encoding"] as string,
            Render = json["render"] is string mode ? Enum.Parse<RenderMode>(mode) : null,
            WaitFor = json["waitFor"] as string,
            Steps = json["steps"] is List<object?> steps
                ? steps.ConvertAll(step => PageStep.FromList((List<object?>)step!))
                : [],
            Fields = Values("fields"),
            Meta = Values("meta"),
            Depth = Number("depth"),
            Referrer = json["from"] as string,
            Source = new()
            {
                IsStart = json["start"] is true,
                IsMessage = json["message"] is true,
                IsFromPublic = json["public"] is true,
                LocalRoot = json["localRoot"] as string,
            },
            DownloadState = new() { IsQueued = true, RefreshesCache = Number("retries") > 0 },
            RetryState = new(Number("retries")),
            ListingState = new()
            {
                Level = Number("level"),
                LineKey = json["line"] as string,
                NeedsItem = json["owesItem"] is true,
                Paging = ToPaging(json["paging"], json["seenLines"]),
            },
            FollowsRules = json["rules"] is true,
        };
    }

    private static Paging? ToPaging(object? stored, object? seenLines) =>
        stored is List<object?> and [string key, string first, var number, List<object?> seen]
            ? new Paging(key, first, number is decimal counter ? (long)counter : null, [.. seen.Cast<string>()])
            {
                SeenLines = SeenLines.FromList(seenLines),
            }
            : null;

    public static List<object?> ToList(Headers headers) =>
        [.. headers.SelectMany<KeyValuePair<string, string>, object?>(line => [line.Key, line.Value])];

    public static List<object?> ToList(IEnumerable<PageStep> steps) => [.. steps.Select(step => step.ToList())];

    public static Headers ToHeaders(object? list) =>
        list is List<object?> values
            ? new Headers(values.Cast<string>().Chunk(2).Select(line => KeyValuePair.Create(line[0], line[1])))
            : Headers.Empty;
}
