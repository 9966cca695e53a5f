using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SpiderHost.Connectors.Redis;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Connectors.Tests.Redis;

/// <summary>A job in a Redis that evicts, limits its users, has TLS or moves its slots.</summary>
public class RedisServerTests : UserFolder
{
    private readonly MemoryLog _log = new();

    private ConnectionContext Context => new(new Settings(), new(_ => null), _log.Logger);

    [Fact]
    public async Task An_evicting_server_is_warned_of_and_each_lost_key_is_noticed()
    {
        var redis = await Own(new RedisProcess("--maxmemory-policy", "allkeys-lru")).Start();
        foreach (var key in new[] { "items", "seen", "requests", "hosts", "queue:h", "hand", "records", "stats" })
        {
            var name = key.Replace(':', '-');
            using var store = Open(redis.Url(name));
            store.Commit([Batch(items: 2)]);
            await redis.Command("DEL", $"spiderhost:{{{name}}}:{key}");
            Assert.Contains("evicts keys", Assert.Throws<IOException>(() => store.Take(_ => true)).Message);
        }

        await redis.Command("DEL", "spiderhost:{hand}:meta");
        Assert.Contains("evicts keys", Assert.Throws<IOException>(() => Open(redis.Url("hand"))).Message);
        Assert.Contains("maxmemory-policy allkeys-lru", $"{_log}");
        Write("old.jsonl", "{}\n");
        var export = await Run($"export {redis.Url("items")} -O old.jsonl", exitCode: 2);
        Assert.Contains("lost its items", export.Errors);
        Assert.Equal("{}\n", Read("old.jsonl"));
    }

    [Fact]
    public async Task Large_items_are_committed_and_read_in_batches_of_limited_size()
    {
        var redis = await Own(new RedisProcess("--client-query-buffer-limit", "8mb")).Start();
        using var store = Open(redis.Url("j"));
        store.Commit([.. Enumerable.Range(0, 12).Select(_ => Batch(items: 1, bytes: 1 << 20))]);
        Assert.Equal([1L, 2, 3, 4], store.ReadItems(0, 12).Select(item => item.Id));
        Assert.Equal(12, StoredItem.Current(store.ReadItems, store.LastItemId).Count());
        Assert.DoesNotContain("maxmemory", $"{_log}");
    }

    [Fact]
    public async Task A_user_who_is_limited_to_our_keys_has_jobs_and_queues()
    {
        var redis = await Own(new RedisProcess()).Start();
        await redis.Command("ACL", "SETUSER", "u", "on", ">word", "~spiderhost:*", "+@all", "-@dangerous");
        await redis.Command("RPUSH", "spiderhost:urls", "x");
        string Url(string name) => redis.Url(name).Replace("//", "//u:word@");

        using (var store = Open(Url("j")))
        {
            store.Commit([Batch(items: 1)]);
            Assert.Single(store.ReadItems(0, 1));
        }

        await redis.Command("ACL", "SETUSER", "r", "on", ">word", "~*", "&*", "+@read", "+@connection", "+info");
        using (var readOnly = new RedisJobView(redis.Url("j").Replace("//", "//r:word@"), Context))
            Assert.Single(readOnly.ReadItems(0, readOnly.LastItemId));

        using var view = new RedisJobView(Url("j"), Context);
        view.Delete();
        using var reader = new RedisQueues().OpenReader(new(Url("spiderhost:urls")), "g", Context);
        var message = await reader.TryTake(default);
        await message.Acknowledge();
        Assert.Equal("x"u8, message.Body);
        Assert.Empty(await redis.Command("KEYS", "*"));
    }

    [Fact]
    public async Task Any_certificate_of_a_bundle_may_stand_anywhere_in_the_chain()
    {
        var root = Certificate("root", null);
        var middle = Certificate("middle", root);
        var server = Certificate("127.0.0.1", middle);
        string Pem(string name, params X509Certificate2[] all) =>
            Write(name, string.Join('\n', all.Select(each => each.ExportCertificatePem())));
        var port = ChildProcess.FreePort();
        await Own(
                new RedisProcess([
                    "--tls-port",
                    $"{port}",
                    "--tls-auth-clients",
                    "no",
                    "--tls-cert-file",
                    Pem("cert.pem", server, middle),
                    "--tls-key-file",
                    Write("key.pem", server.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()),
                ])
            )
            .Start();
        long Connect(string host, params X509Certificate2[] trusted)
        {
            using var store = Open($"rediss://{host}:{port}/j?cacert={Pem("ca.pem", trusted)}");
            return store.ItemCount;
        }

        var (falseRoot, falseMiddle) = (Certificate("root", null), Certificate("middle", root));
        Assert.Equal(0, Connect("127.0.0.1", Certificate("other", null), root));
        Assert.Equal(0, Connect("127.0.0.1", middle));
        Assert.Throws<UsageException>(() => Connect("127.0.0.1", falseRoot, falseMiddle));
        Assert.Throws<UsageException>(() => Connect("localhost", root));
    }

    [Fact]
    public async Task A_commit_waits_while_the_jobs_slot_moves_to_another_node()
    {
        var (from, to) = (await StartNode(), await StartNode());
        await from.Server.Command("CLUSTER", "ADDSLOTSRANGE", "0", "16383");
        await from.Server.Command("CLUSTER", "MEET", "127.0.0.1", $"{to.Server.Port}", $"{to.BusPort}");
        foreach (var node in new[] { from, to })
        {
            await Wait.Until(async () =>
                (await node.Server.Command("CLUSTER", "INFO"))[0].Contains("ok")
                && (await node.Server.Command("CLUSTER", "NODES")).Count(line =>
                    line.Contains(" master") || line.Contains(",master")
                ) == 2
            );
        }

        using var store = Open(from.Server.Url("j"));
        store.Commit([Batch(items: 1)]);
        var slot = (await from.Server.Command("CLUSTER", "KEYSLOT", "j"))[0];
        Task Move(params string[] keys) =>
            from.Server.Command(["MIGRATE", "127.0.0.1", $"{to.Server.Port}", "", "0", "60000", "KEYS", .. keys]);
        await to.Server.Command("CLUSTER", "SETSLOT", slot, "IMPORTING", from.Id);
        await from.Server.Command("CLUSTER", "SETSLOT", slot, "MIGRATING", to.Id);
        await Move("spiderhost:{j}:items");

        var committing = Task.Run(() => store.Commit([Batch(items: 1)]));
        await Wait.Until(() => committing.IsCompleted || $"{_log}".Contains("waiting"));
        await Move(await from.Server.Command("CLUSTER", "GETKEYSINSLOT", slot, "100"));
        foreach (var node in new[] { to, from })
            await node.Server.Command("CLUSTER", "SETSLOT", slot, "NODE", to.Id);
        await committing.WaitAsync(Wait.Deadline);
        Assert.Equal(2, store.ReadItems(0, store.LastItemId).Count);
        Assert.Equal(["2"], await to.Server.Command("XLEN", "spiderhost:{j}:items"));
    }

    private static PageResult Batch(int items, int bytes = 0)
    {
        var result = new PageResult(null);
        var json = Items.PlainJson.ToBytes(new Item { ["text"] = new string('x', bytes) });
        result.Items.AddRange(Enumerable.Repeat(new StoredItem(null, json), items));
        result.Requests.Add(new NewRequest(1, "h", 0, "{}"u8.ToArray()));
        return result;
    }

    private static X509Certificate2 Certificate(string name, X509Certificate2 issuer)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var isServer = IPAddress.TryParse(name, out var address);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(!isServer, false, 0, critical: true));
        if (isServer)
        {
            var names = new SubjectAlternativeNameBuilder();
            names.AddIpAddress(address);
            request.CertificateExtensions.Add(names.Build());
        }

        return issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request
                .Create(issuer, issuer.NotBefore, issuer.NotAfter, Guid.NewGuid().ToByteArray())
                .CopyWithPrivateKey(key);
    }

    private RedisJobStore Open(string url) =>
        new(url, new JobRecord("s", new Dictionary<string, string>(), DateTimeOffset.UnixEpoch), Context);

    private async Task<(RedisProcess Server, int BusPort, string Id)> StartNode()
    {
        var busPort = ChildProcess.FreePort();
        var server = Own(
            new RedisProcess(
                "--cluster-enabled",
                "yes",
                "--cluster-port",
                $"{busPort}",
                "--cluster-announce-ip",
                "127.0.0.1"
            )
        );
        await server.Start();
        return (server, busPort, (await server.Command("CLUSTER", "MYID"))[0]);
    }
}
