using System.Collections.Immutable;
using System.Security.Cryptography;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Downloads the intermediate certificates that a server leaves out of its chain, as browsers do. They come through the
/// request's own proxy, and past the address guard, since it is the site that chooses their URLs.
/// </summary>
internal sealed class IssuerMiddleware(CertificateValidator validator, AddressGuard guard) : IDownloadMiddleware
{
    private const int MaxMissingCertificates = 4;
    private const int MaxRedirects = 5;

    public Task<Response> Download(Request request, Downloader next, CancellationToken cancellation) =>
        request.Address.Scheme == "https" ? CompleteChain(request, next, cancellation) : next(request);

    private async Task<Response> CompleteChain(Request request, Downloader next, CancellationToken cancellation)
    {
        for (var tried = ImmutableHashSet<string>.Empty; ;)
        {
            try
            {
                return await next(request);
            }
            catch (FetchException error)
                when (error.Failure.Exception?.InnerException is UntrustedCertificateException { IssuerUrl: { } url }
                    && tried.Count < MaxMissingCertificates
                    && !tried.Contains(url)
                )
            {
                tried = tried.Add(url);
                if (await AddIssuer(url, request, next, cancellation) is { } reason)
                {
                    var message = $"{error.Failure.Message}; its issuer's certificate was not downloaded: {reason}";
                    throw new FetchException(error.Failure with { Message = message });
                }
            }
        }
    }

    /// <summary>Null if it was added, and otherwise the reason.</summary>
    private async Task<string?> AddIssuer(string url, Request page, Downloader next, CancellationToken cancellation)
    {
        var isPublic = page.Source.IsFromPublic || !Array.Exists(page.Addresses ?? [], AddressGuard.IsPrivate);
        try
        {
            var address = WebUrl.Parse(url);
            for (var hops = 0; hops <= MaxRedirects && address?.Scheme is "http" or "https"; hops++)
            {
                var request = new Request(address!.WithoutFragment)
                {
                    Proxy = page.Proxy,
                    Headers = new Headers(page.Headers.Where(line => line.Key == "User-Agent")),
                    Source = new() { IsFromPublic = isPublic },
                    DownloadState = new() { IsInternal = true },
                };
                var response = await guard.Download(request, next, cancellation);
                if (response.Status == 200)
                {
                    validator.AddIntermediates(response.Body.ToArray());
                    return null;
                }
                if (response.Status / 100 != 3 || response.Headers["Location"] is not { } location)
                    return $"HTTP {response.Status}";
                address = WebUrl.Parse(location, address);
            }
            return "its URL leads nowhere";
        }
        catch (FetchException error)
        {
            return error.Failure.Message;
        }
        catch (CryptographicException)
        {
            return "the file is not a certificate";
        }
    }
}
