using SpiderHost.Crawling;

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
                Callbacks.Find(rule.Callback);
        }
    }

    internal override IEnumerable<Callback> CallbacksFor(Request request) =>
        Settings is { MetaRobotsObey: false, CanonicalLinkObey: false }
            ? RuleCallbacksFor(request)
            : RuleCallbacksFor(request).Select(Obeying).Append(FollowCanonical);

    private IEnumerable<Callback> RuleCallbacksFor(Request request) =>
        (request.Callback, request.FollowsRules) switch
        {
            (null, true) => [FollowRules],
            (null, false) => [ParseStartUrl, FollowRules],
            (_, true) => [.. base.CallbacksFor(request), FollowRules],
            _ => base.CallbacksFor(request),
        };

    private Callback Obeying(Callback callback) =>
        page =>
        {
            if (Settings.CanonicalLinkObey && PageDirectives.CanonicalOf(page) is not null)
                return AsyncEnumerable.Empty<object>();
            var isForbidden = callback != FollowRules && IsAskedNotTo("noindex", "pages not scraped", page);
            return isForbidden ? AsyncEnumerable.Empty<object>() : callback(page);
        };

    private bool IsAskedNotTo(string directive, string what, Response page)
    {
        if (!Settings.MetaRobotsObey || !PageDirectives.Has(page, directive))
            return false;
        page.Diagnostics?.Add(
            $"metarobots/{directive}_count",
            $"{what}, as they say {directive} (MetaRobotsObey)",
            page.Url
        );
        return true;
    }

    private async IAsyncEnumerable<object> FollowCanonical(Response page)
    {
        if (!Settings.CanonicalLinkObey || PageDirectives.CanonicalOf(page) is not { } url)
            yield break;
        page.Diagnostics?.Add(
            "canonical/replaced_count",
            "pages left for their canonical URL (CanonicalLinkObey)",
            page.Url
        );
        yield return page.Follow(url, page.Request.Callback, null) with
        {
            ErrorCallback = page.Request.ErrorCallback,
            FollowsRules = page.Request.FollowsRules,
            Meta = page.Meta,
        };
    }

    private async IAsyncEnumerable<object> FollowRules(Response response)
    {
        if (!response.IsMarkup || IsAskedNotTo("nofollow", "pages whose links are not followed", response))
            yield break;
        var taken = new HashSet<string>();
        foreach (var rule in RuleList.Index())
        {
            var links = rule.Item.Links.Extract(response);
            response.RecordQuery($"rule {rule.Index + 1}: {rule.Item.Links}", links.Count > 0, query: root =>
                rule.Item.Links.Extract(root.Page).Count > 0
            );
            var untaken = links.Where(link => taken.Add(link.Url) && !IsNoFollow(link, response)).ToList();
            if (rule.Item.Callback is null && !rule.Item.Follow)
                continue;
            foreach (var link in rule.Item.ProcessLinks?.Invoke(untaken) ?? untaken)
            {
                if (ToRequest(link, rule.Item, response) is { } request)
                    yield return request;
            }
        }
    }

    private bool IsNoFollow(Link link, Response page)
    {
        if (!link.NoFollow || !Settings.MetaRobotsObey)
            return false;
        page.Diagnostics?.Add(
            "metarobots/nofollow_link_count",
            "links skipped for their rel=nofollow (MetaRobotsObey)",
            link.Url
        );
        return true;
    }

    private static Request? ToRequest(Link link, Rule rule, Response response)
    {
        var request = response.Follow(link.Url, rule.Callback, null);
        if (rule.ErrorCallback is not null)
            request = request with { ErrorCallback = CallbackName.Of(rule.ErrorCallback) };
        request = rule.ProcessRequest is null ? request : rule.ProcessRequest(request, response);
        return request is null ? null : request.WithoutState() with { FollowsRules = rule.Follow };
    }
}
