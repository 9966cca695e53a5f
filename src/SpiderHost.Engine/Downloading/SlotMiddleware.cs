namespace SpiderHost.Engine.Downloading;

/// <summary>Holds a slot for the length of one download, and for nothing else.</summary>
internal sealed class SlotMiddleware(Slots slots) : IDownloadMiddleware
{
    public async Task<Response> Download(Request request, Downloader next, CancellationToken cancellation)
    {
        var host = request.Address.Authority;
        await slots.Enter(host, cancellation);
        try
        {
            return await next(request);
        }
        finally
        {
            slots.Leave(host);
        }
    }
}
