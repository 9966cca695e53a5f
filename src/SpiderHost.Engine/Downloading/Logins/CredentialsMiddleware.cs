using System.Collections.Concurrent;
using SpiderHost.Engine.Crawling;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>Signs each hop with the credentials of its own origin: the spider's, or those in a start URL.</summary>
internal sealed class CredentialsMiddleware(CrawlServices crawl) : IDownloadMiddleware
{
    private const string RecordKey = "userInfo";

    private readonly ConcurrentDictionary<OAuthClient, OAuthToken> _tokens = new();
    private readonly ConcurrentDictionary<(string, string, string), string> _latest = new();
    private readonly Item _userInfoByOrigin = Shared(crawl.Store);

    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var credentials = For(request);
        if (credentials.Count == 0 || (crawl.Plan.IsReplay && !credentials.Exists(each => each.IsInQuery)))
            return await next(request);

        var oauth =
            credentials.Find(each => each.Client is not null)?.Client is { } client && client.TokenUrl != request.Url
                ? _tokens.GetOrAdd(client, _ => new OAuthToken(client, crawl))
                : null;
        var token = oauth is null ? null : await oauth.Get(refused: null).WaitAsync(cancellation);
        var response = await next(await Sign(request, credentials, token));
        if (response.Status == 401 && oauth is not null)
            response = await next(
                await Sign(request, credentials, await oauth.Get(refused: token).WaitAsync(cancellation))
            );
        return credentials.Exists(each => each.IsInQuery) ? response.At(request) : response;
    }

    private static Item Shared(JobStore store)
    {
        var known = store.ReadShared(RecordKey) ?? [];
        store
            .Fleet
            ?.RecordChanged += (key, stored) =>
            {
                lock (known)
                {
                    foreach (var (origin, userInfo) in key == RecordKey ? stored ?? [] : [])
                        known[origin] = userInfo;
                }
            };
        return known;
    }

    private List<Credential> For(Request request)
    {
        var url = request.Address;
        var credentials = crawl.Code.Current.Credentials[url.Origin].ToList();
        if (UserInfoFor(request)?.Split(':', 2).Select(Uri.UnescapeDataString).ToList() is [var user, .. var rest])
        {
            crawl.Secrets.Protect("password", rest.FirstOrDefault(""));
            credentials.Add(Credential.Basic(url.Origin, user, rest.FirstOrDefault("")));
        }
        return credentials;
    }

    // As in a browser, what a start URL holds also serves the rest of its origin.
    private string? UserInfoFor(Request request)
    {
        var url = request.Address;
        Item changed;
        lock (_userInfoByOrigin)
        {
            if (url.UserInfo.Length == 0)
                return _userInfoByOrigin.Count == 0 ? null : _userInfoByOrigin[url.Origin] as string;
            if (
                request is not { Depth: 0, DownloadState.HasLeftOrigin: false }
                || url.UserInfo.Equals(_userInfoByOrigin[url.Origin])
            )
                return url.UserInfo;
            _userInfoByOrigin[url.Origin] = url.UserInfo;
            changed = new Item(_userInfoByOrigin);
        }
        crawl.Store.WriteShared(RecordKey, changed);
        return url.UserInfo;
    }

    private async Task<Request> Sign(Request request, List<Credential> credentials, string? token)
    {
        foreach (var credential in credentials)
        {
            var value = credential.Client is null
                ? await crawl.Code.Current.RunFor(request, async () => credential.Value())
                : token;

            // A reload empties the field that LogIn put a token in, and LogIn does not run again.
            var place = (credential.Origin, credential.Name, request.Session);
            value =
                value is not null ? _latest[place] = value
                : request.DownloadState.IsInternal ? null
                : _latest.GetValueOrDefault(place);
            if (value is null || request.Headers[credential.Name] is not null)
                continue;
            crawl.Secrets.Protect("credential", value);
            request = credential.IsInQuery
                ? request.WithQuery(credential.Name, value)
                : request.WithHeader(credential.Name, credential.Prefix + value);
        }
        return request;
    }
}
