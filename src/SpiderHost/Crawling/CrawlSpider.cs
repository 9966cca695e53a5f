namespace SpiderHost;

/// <summary>
/// A spider that follows links by rules. It stays on its start hosts unless <c>AllowedDomains</c> or a rule's
/// <see cref="LinkExtractor.AllowDomains"/> names others.
/// </summary>
public abstract class CrawlSpider : Spider
{
    /// <summary>The rules. Each link goes to the first rule that matches it.</summary>
    protected abstract IEnumerable<Rule> Rules { get; }

    internal override string[] Domains =>
        field ??= StaysOnStartHosts ? [.. RuleList.SelectMany(rule => rule.Links.AllowedDomains)] : base.Domains;

    internal override bool StaysOnStartHosts => base.Domains.Length == 0;

    private List<Rule> RuleList => field ??= [.. Rules];

    /// <summary>Reads a start page. The rules run on that page whatever this does.</summary>
    protected virtual IAsyncEnumerable<object> ParseStartUrl(Response response) => AsyncEnumerable.Empty<object>();

    /// <summary>Runs the rules on a page.</summary>
    protected override IAsyncEnumerable<object> Parse(Response response) => FollowRules(response);

    internal override void Check()
    {
        base.Check();
        foreach (var rule in RuleList)
        {
            rule.Links.Check();
            if (rule.Callback is not null)
                Callbacks.Find<Callback>(rule.Callback);
        }
    }

    internal override IEnumerable<Callback> CallbacksFor(Request request) =>
        (request.Callback, request.FollowsRules) switch
        {
            (null, true) => [FollowRules],
            (null, false) => [ParseStartUrl, FollowRules],
            (_, true) => [.. base.CallbacksFor(request), FollowRules],
            _ => base.CallbacksFor(request),
        };

    private async IAsyncEnumerable<object> FollowRules(Response response)
    {
        if (!response.IsMarkup)
            yield break;
        var taken = new HashSet<string>();
        foreach (var rule in RuleList.Index())
        {
            var links = rule.Item.Links.Extract(response);
            response.RecordQuery($"rule {rule.Index + 1}: {rule.Item.Links}", links.Count > 0, query: root =>
                rule.Item.Links.Extract(root.Page).Count > 0
            );
            var untaken = links.Where(link => taken.Add(link.Url)).ToList();
            if (rule.Item.Callback is null && !rule.Item.Follow)
                continue;
            foreach (var link in rule.Item.ProcessLinks?.Invoke(untaken) ?? untaken)
            {
                if (ToRequest(link, rule.Item, response) is { } request)
                    yield return request;
            }
        }
    }

    private static Request? ToRequest(Link link, Rule rule, Response response)
    {
        var request = response.Follow(link.Url, rule.Callback, null) with
        {
            ErrorCallback = CallbackName.Of(rule.ErrorCallback),
        };
        request = rule.ProcessRequest is null ? request : rule.ProcessRequest(request, response);
        return request is null ? null : request.WithoutState() with { FollowsRules = rule.Follow };
    }
}
