using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SpiderHost.Testing;

/// <summary>
/// A SOCKS5 proxy that takes every host name to this machine's loopback address, and notes the names.
/// </summary>
public sealed class TunnelProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public TunnelProxy()
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = Serve(await _listener.AcceptTcpClientAsync());
        });
    }

    public string Origin => $"socks5://{_listener.LocalEndpoint}";

    public ConcurrentQueue<string> Hosts { get; } = new();

    public void Dispose() => _listener.Dispose();

    private async Task Serve(TcpClient client)
    {
        await using var stream = client.GetStream();
        async Task<byte[]> Read(int count)
        {
            var bytes = new byte[count];
            await stream.ReadExactlyAsync(bytes);
            return bytes;
        }

        await Read((await Read(2))[1]);
        await stream.WriteAsync(new byte[] { 5, 0 });
        Hosts.Enqueue(Encoding.ASCII.GetString(await Read((await Read(5))[4])));
        var port = await Read(2);
        using var server = new TcpClient("127.0.0.1", (port[0] << 8) | port[1]);
        await stream.WriteAsync(new byte[] { 5, 0, 0, 1, 0, 0, 0, 0, 0, 0 });
        await Task.WhenAny(stream.CopyToAsync(server.GetStream()), server.GetStream().CopyToAsync(stream));
    }
}
