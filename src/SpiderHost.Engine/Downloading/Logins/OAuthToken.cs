using System.Text.Json;
using SpiderHost.Engine.Crawling;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>The access token of one OAuth client. All the requests that need a new one share a single fetch.</summary>
internal sealed class OAuthToken(OAuthClient client, CrawlServices crawl)
{
    // It is renewed a little early, so that it does not run out on the way.
    private const double UsedShareOfLife = 0.9;

    private readonly Lock _lock = new();
    private Task<string>? _token;
    private DateTimeOffset _renewAt;

    public Task<string> Get(string? refused)
    {
        lock (_lock)
        {
            var isUsable =
                _token is { IsCompleted: false }
                || (
                    _token is { IsCompletedSuccessfully: true }
                    && _token.Result != refused
                    && crawl.Clock.GetUtcNow() < _renewAt
                );
            return isUsable ? _token! : _token = Task.Run(Fetch);
        }
    }

    private async Task<string> Fetch()
    {
        crawl.Secrets.Protect("client_secret", client.Secret);
        crawl.Stats.Increment("oauth/token_count");
        var asked = crawl.Clock.GetUtcNow();
        var response = await Ask(inHeader: true);

        // Servers must take the secret in a header, but some take it only in the body.
        response = response.Status is 400 or 401 ? await Ask(inHeader: false) : response;
        try
        {
            if (
                response.Status == 200
                && PlainValue.From(response.Json) is Item json
                && json["access_token"] is string token
            )
            {
                _renewAt = asked.AddSeconds(
                    Math.Clamp(json.Get<double?>("expires_in") ?? 86_400, 0, 86_400) * UsedShareOfLife
                );
                return token;
            }
        }
        catch (Exception error) when (error is JsonException or InvalidCastException)
        {
            // Reported below, with what came.
        }
        throw crawl.Stop.Abort(
            new UsageException(
                $"The OAuth login at {client.TokenUrl} gave no token: HTTP {response.Status} "
                    + $"{Spelling.Shorten(response.Text, 200)}. Check the client id and secret."
            )
        );
    }

    private Task<Response> Ask(bool inHeader)
    {
        var form = new Item { ["grant_type"] = "client_credentials" };
        if (client.Scope is not null)
            form["scope"] = client.Scope;
        if (!inHeader)
            (form["client_id"], form["client_secret"]) = (client.Id, client.Secret);
        var request = new Request(client.TokenUrl)
        {
            DontCache = true,
            DontRedirect = true,
            DownloadState = new() { RefreshesCache = _renewAt != default },
        }
            .WithFormData(form)
            .WithHeader("Accept", "application/json");
        var basic = Credential.BasicValue(Uri.EscapeDataString(client.Id), Uri.EscapeDataString(client.Secret));
        return crawl.Downloads.DownloadInternal(
            inHeader ? request.WithHeader("Authorization", $"Basic {basic}") : request,
            crawl.Stop.Callbacks
        );
    }
}
