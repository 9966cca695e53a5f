using System.Text.Json;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>The access token of one OAuth client. All the requests that need a new one share a single fetch.</summary>
internal sealed class OAuthToken(
    OAuthClient client,
    DownloadHandler download,
    Secrets secrets,
    CrawlStop stop,
    Stats stats,
    TimeProvider clock
)
{
    // It is renewed a little early, so that it does not run out on the way.
    private const double RenewAtShareOfLifetime = 0.9;

    private readonly Lock _lock = new();
    private Task<string>? _token;
    private DateTimeOffset _renewAt;

    public Task<string> Get(string? refused)
    {
        lock (_lock)
        {
            if (_token is { IsCompleted: false })
                return _token;
            if (
                _token is not { IsCompletedSuccessfully: true }
                || _token.Result == refused
                || clock.GetUtcNow() >= _renewAt
            )
                _token = Task.Run(Fetch);
            return _token;
        }
    }

    private async Task<string> Fetch()
    {
        secrets.Protect("client_secret", client.Secret);
        stats.Increment("oauth/token_count");
        var asked = clock.GetUtcNow();
        var response = await RequestToken(inHeader: true);

        // Servers must take the secret in a header, but some take it only in the body.
        response = response.Status is 400 or 401 ? await RequestToken(inHeader: false) : response;
        try
        {
            if (
                response.Status == 200
                && PlainValue.From(response.Json) is Item json
                && json["access_token"] is string token
            )
            {
                _renewAt = asked.AddSeconds(
                    Math.Clamp(json.Get<double?>("expires_in") ?? 86_400, 0, 86_400) * RenewAtShareOfLifetime
                );
                return token;
            }
        }
        catch (Exception error) when (error is JsonException or InvalidCastException)
        {
            // Reported below, with what came.
        }
        throw stop.Abort(
            new UsageException(
                $"The OAuth login at {client.TokenUrl} gave no token: HTTP {response.Status} "
                    + $"{Spelling.Shorten(response.Text, 200)}. Check the client id and secret."
            )
        );
    }

    private Task<Response> RequestToken(bool inHeader)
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
            AllowOffsite = true,
            DownloadState = new() { IsInternal = true, RefreshesCache = _renewAt != default },
        }
            .WithFormData(form)
            .WithHeader("Accept", "application/json");
        var basic = Credential.BasicValue(Uri.EscapeDataString(client.Id), Uri.EscapeDataString(client.Secret));
        return download(inHeader ? request.WithHeader("Authorization", $"Basic {basic}") : request, stop.Callbacks);
    }
}
