using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;
using StackExchange.Redis;

namespace SpiderHost.Connectors.Redis;

/// <summary>
/// A job's keys in Redis, and the scripts that change them. Those are its format, whose version it carries.
/// </summary>
internal sealed partial class RedisJob : IDisposable
{
    public const int FormatVersion = 2;

    /// <summary>About how much one call reads or writes. A single item or page may be larger.</summary>
    public const int BatchBytes = 4 << 20;

    private static readonly TimeSpan UpgradePollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly ConcurrentDictionary<string, string> Scripts = new();

    private readonly string _prefix;
    private readonly RedisKey _meta;
    private readonly RedisKey[] _scriptKeys;
    private readonly string _id = "";

    /// <summary>Opens a job, and makes it first if it is proposed and does not exist.</summary>
    public RedisJob(string location, JobRecord? proposed, ConnectionContext context)
    {
        var url = new QueueUrl(location);
        if (url.Scheme is not ("redis" or "rediss"))
            throw new UsageException($"A job is a folder or redis://HOST:6379/NAME, and {url.Shown} is neither.");
        (Location, Server) = (url.Shown, new RedisServer(url, context));

        // The braces are a hash tag, which keeps all the keys on one node of a cluster.
        _prefix = $"spiderhost:{{{Server.Name}}}:";
        _meta = Key("meta");

        // Scripts find their keys as they run, and while a slot moves those lie on two nodes. A cluster answers
        // TRYAGAIN until the move is over if one of the declared keys is missing, so one is declared that never exists.
        _scriptKeys = [_meta, Key("absent")];
        try
        {
            _id = Identify(proposed);
            if (proposed is not null && Count("version") < FormatVersion)
                Upgrade(context);
            if (proposed is not null)
                Server.WarnOfEviction(_meta.ToString());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Location { get; }

    public RedisServer Server { get; }

    public RedisItemLog Items => field ??= new(this);

    public string Worker { get; } = $"{Environment.MachineName}-{Environment.ProcessId}-{Random.Shared.Next():x}";

    public static string PageId(long id) => id.ToString("D15", CultureInfo.InvariantCulture);

    public RedisKey Key(string name) => _prefix + name;

    public RedisResult Run(string script, params IEnumerable<RedisValue> arguments)
    {
        RedisValue[] all = [_id, Worker, .. arguments];
        return Server.Call(redis => redis.ScriptEvaluate(Script(script), _scriptKeys, all));
    }

    public Task<RedisResult> RunAsync(
        string script,
        RedisValue[] arguments,
        CancellationToken cancellation = default
    ) =>
        Server.CallAsync(
            redis => redis.ScriptEvaluateAsync(Script(script), _scriptKeys, [_id, Worker, .. arguments]),
            cancellation
        );

    public long Count(string name) => (long)Server.Call(redis => redis.HashGet(_meta, name));

    public byte[]? ReadRecord(string key) => Server.Call(redis => redis.HashGet(Key("records"), key));

    public HashEntry[] ReadHash(string name, string pattern = "*") =>
        Server.Call(redis =>
            redis.HashScan(Key(name), pattern, pageSize: 1000).DistinctBy(entry => entry.Name).ToArray()
        );

    /// <summary>In the order of their pages, and with the suspicions.</summary>
    public List<(long Page, StoredFailure Failure)> ReadFailures()
    {
        var failures = ReadHash("failures")
            .SelectMany(
                entry => FailureCodec.Decode(entry.Value!),
                (entry, failure) => (Page: long.Parse(entry.Name.ToString(), CultureInfo.InvariantCulture), failure)
            );
        return [.. failures.OrderBy(each => each.Page)];
    }

    /// <summary>Brings a job of an older format up to date. Workers of that format must have left.</summary>
    private void Upgrade(ConnectionContext context)
    {
        // A worker that was killed counts as living until its lease runs out.
        var started = context.Clock.GetTimestamp();
        while (Count("version") < FormatVersion && LivingWorkers() > 0)
        {
            if (context.Clock.GetElapsedTime(started).TotalSeconds > context.Settings.WorkerLease + 1)
                throw new UsageException(
                    $"An older SpiderHost is working on {Location}. Stop its workers, and try again."
                );
            Thread.Sleep(UpgradePollInterval);
        }

        Run("upgrade");
    }

    public long LivingWorkers() =>
        Server.Call(redis =>
            redis.SortedSetLength(Key("workers"), 1000 * (double)((RedisResult[])redis.Execute("TIME")!)[0])
        );

    // The meta key goes first, so that a worker who is still there stops.
    public void Delete()
    {
        Server.Call(redis => redis.KeyDelete(_meta));
        Server.DeleteKeys($"{_prefix}*");
    }

    public void Dispose() => Server.Dispose();

    private static string Script(string name) => Scripts.GetOrAdd(name, _ => Resource("prelude") + Resource(name));

    private static string Resource(string name) =>
        new StreamReader(typeof(RedisJob).Assembly.GetManifestResourceStream($"{name}.lua")!).ReadToEnd();

    [GeneratedRegex(@"^[\w.:-]{1,200}\z")]
    private static partial Regex PlainName();

    private string Identify(JobRecord? proposed)
    {
        if (!PlainName().IsMatch(Server.Name))
            throw new UsageException($"'{Server.Name}' cannot be a job's name. Use letters, digits and _ . : -");
        var known = proposed is null
            ? Server.Call(redis => redis.HashGet(_meta, ["version", "id"]))
            : (RedisValue[])Run("create", FormatVersion, proposed.Id, PlainJson.ToBytes(proposed.ToItem()))!;
        if (known[1].IsNull)
            throw new UsageException($"There is no job at {Location}.");
        if ((long)known[0] > FormatVersion)
            throw new UsageException(
                $"The job {Location} has format version {known[0]}, and this SpiderHost reads up to {FormatVersion}. "
                    + "Upgrade SpiderHost to open it."
            );
        return known[1].ToString();
    }
}
