using System.Net;
using System.Net.Sockets;

namespace SpiderHost.Testing;

/// <summary>
/// Passes TCP connections on to a port on loopback, and cuts them once clients have sent a given amount.
/// </summary>
public sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private long _sent;

    public Relay(int targetPort)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
                _ = Serve(await _listener.AcceptTcpClientAsync(), targetPort);
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public long Sent => Interlocked.Read(ref _sent);

    /// <summary>Asked with the bytes that clients have sent so far.</summary>
    public Func<long, bool> Cuts { get; set; } = _ => false;

    public void Dispose() => _listener.Dispose();

    private async Task Serve(TcpClient client, int targetPort)
    {
        using (client)
        {
            using var server = new TcpClient("127.0.0.1", targetPort);
            await Task.WhenAny(
                server.GetStream().CopyToAsync(client.GetStream()),
                Forward(client.GetStream(), server.GetStream())
            );
        }
    }

    private async Task Forward(NetworkStream from, NetworkStream to)
    {
        var buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer) is > 0 and var count && !Cuts(Sent))
        {
            Interlocked.Add(ref _sent, count);
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
