using System.Collections.Concurrent;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>Signs each hop with the credentials of its own origin: the spider's, or those in a start URL.</summary>
internal sealed class CredentialsMiddleware(
    Generations generations,
    UrlCredentials urlCredentials,
    Func<OAuthClient, OAuthToken> createToken,
    Secrets secrets
) : IDownloadMiddleware
{
    private readonly ConcurrentDictionary<OAuthClient, OAuthToken> _tokens = new();
    private readonly ConcurrentDictionary<(string Origin, string Name, string Session), string> _latestValues = new();

    /// <summary>
    /// Leaves a request unsigned unless a credential changes its URL. A recording is found by URL alone.
    /// </summary>
    public bool SignsOnlyUrls { get; init; }

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var credentials = generations.Current.Credentials[request.Address.Origin].ToList();
        if (urlCredentials.For(request) is { } fromUrl)
            credentials.Add(fromUrl);
        return credentials.Count == 0 || (SignsOnlyUrls && !ChangeUrl(credentials))
            ? next(request)
            : DownloadSigned(request, credentials, next, cancellation);
    }

    private static bool ChangeUrl(List<Credential> credentials) => credentials.Exists(each => each.IsInQuery);

    private async Task<Response> DownloadSigned(
        Request request,
        List<Credential> credentials,
        Downloader next,
        CancellationToken cancellation
    )
    {
        var oauth = OAuthTokenFor(request, credentials);
        var token = oauth is null ? null : await oauth.Get(refused: null).WaitAsync(cancellation);
        var response = await next(await Sign(request, credentials, token));
        if (response.Status == 401 && oauth is not null)
        {
            token = await oauth.Get(refused: token).WaitAsync(cancellation);
            response = await next(await Sign(request, credentials, token));
        }

        return ChangeUrl(credentials) ? response.At(request) : response;
    }

    private OAuthToken? OAuthTokenFor(Request request, List<Credential> credentials)
    {
        var client = credentials.Find(each => each.Client is not null)?.Client;
        return client is null || client.TokenUrl == request.Url ? null : _tokens.GetOrAdd(client, createToken);
    }

    private async Task<Request> Sign(Request request, List<Credential> credentials, string? token)
    {
        foreach (var credential in credentials)
        {
            var value = credential.Client is null
                ? await generations.Current.RunFor(request, async () => credential.Value())
                : token;

            // A reload empties the field that LogIn put a token in, and LogIn does not run again.
            var key = (credential.Origin, credential.Name, request.Session);
            if (value is not null)
                _latestValues[key] = value;
            else if (!request.DownloadState.IsInternal)
                value = _latestValues.GetValueOrDefault(key);
            if (value is null || request.Headers[credential.Name] is not null)
                continue;

            secrets.Protect("credential", value);
            request = credential.IsInQuery
                ? request.WithQuery(credential.Name, value)
                : request.WithHeader(credential.Name, credential.Prefix + value);
        }

        return request;
    }
}
