using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace SpiderHost.Testing;

/// <summary>
/// An HTTP server on a loopback socket that sends exactly the bytes it is told to, however wrong they are.
/// </summary>
public sealed class TestSite : IDisposable
{
    private readonly TcpListener _listener;
    private readonly X509Certificate2? _certificate;
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentDictionary<string, Func<Visit, Task<Reply>>> _routes = new();

    public TestSite(string address = "127.0.0.1", X509Certificate2? certificate = null)
    {
        _certificate = certificate;
        _listener = new TcpListener(IPAddress.Parse(address), 0);
        _listener.Start(backlog: 1024);
        Origin = $"{(certificate is null ? "http" : "https")}://{_listener.LocalEndpoint}";
        _ = Task.Run(Accept);
    }

    public string Origin { get; }

    public ConcurrentQueue<Visit> Visits { get; } = new();

    /// <summary>What was asked for, in order, less robots.txt.</summary>
    public List<string> Targets => [.. Visits.Select(visit => visit.Target).Where(target => target != "/robots.txt")];

    public string Url(string path = "/") => Origin + path;

    public int Count(string target) => Visits.Count(visit => visit.Target == target);

    public Visit Last(string path) => Visits.Last(visit => visit.Path == path);

    /// <summary>Answers a path, a path with its query, or "*" for all else.</summary>
    public TestSite On(string target, Func<Visit, Task<Reply>> answer)
    {
        _routes[target] = answer;
        return this;
    }

    public TestSite On(string target, Func<Visit, Reply> answer) => On(target, visit => Task.FromResult(answer(visit)));

    public TestSite On(string target, Reply reply) => On(target, _ => reply);

    /// <summary>Gives these replies in turn, and then the last one for ever.</summary>
    public TestSite InTurn(string target, params Reply[] replies)
    {
        var served = -1;
        return On(target, _ => replies[Math.Min(Interlocked.Increment(ref served), replies.Length - 1)]);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    private async Task Accept()
    {
        while (true)
            _ = Serve(await _listener.AcceptSocketAsync(_stop.Token));
    }

    private async Task Serve(Socket socket)
    {
        socket.NoDelay = true;
        await using var network = new NetworkStream(socket, ownsSocket: true);
        try
        {
            Stream stream = network;
            if (_certificate is not null)
                await ((SslStream)(stream = new SslStream(network))).AuthenticateAsServerAsync(
                    new SslServerAuthenticationOptions
                    {
                        ServerCertificateContext = SslStreamCertificateContext.Create(
                            _certificate,
                            null,
                            offline: true
                        ),
                    }
                );
            var input = new BufferedStream(stream);
            while (await Visit.Read(input, _stop.Token) is { } visit)
            {
                Visits.Enqueue(visit);
                var route = _routes.GetValueOrDefault(visit.Target)
                    ?? _routes.GetValueOrDefault(visit.Path)
                    ?? (visit.Path == "/robots.txt" ? null : _routes.GetValueOrDefault("*"));
                var reply = route is null ? Reply.Status(404) : await route(visit).WaitAsync(_stop.Token);
                await stream.WriteAsync(reply.ToBytes(), _stop.Token);
                if (reply.Then == After.Silence)
                    await Task.Delay(Timeout.Infinite, _stop.Token);
                if (reply.Then == After.Reset)
                    socket.Close(timeout: 0);
                if (reply.Then != After.KeepAlive)
                    return;
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or AuthenticationException)
        {
            // The client went away, or the test is over.
        }
    }
}
