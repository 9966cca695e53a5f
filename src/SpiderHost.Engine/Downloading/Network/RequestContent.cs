using System.Net;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// A request's body, which knows whether it went out on the latest connection that the request was given.
/// </summary>
internal sealed class RequestContent(ReadOnlyMemory<byte> body) : HttpContent
{
    public bool HasBeenSent { get; set; }

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
        SerializeToStreamAsync(stream, context, CancellationToken.None);

    protected override Task SerializeToStreamAsync(
        Stream stream,
        TransportContext? context,
        CancellationToken cancellationToken
    )
    {
        HasBeenSent = true;
        return stream.WriteAsync(body, cancellationToken).AsTask();
    }

    protected override bool TryComputeLength(out long length)
    {
        length = body.Length;
        return true;
    }
}
