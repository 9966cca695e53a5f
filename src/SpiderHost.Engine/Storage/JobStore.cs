using SpiderHost.Hosting;
using SpiderHost.Items;

namespace SpiderHost.Engine.Storage;

/// <summary>A job as the process that runs it has it open. Its methods are thread-safe.</summary>
internal abstract class JobStore(Secrets secrets) : IRecordStore, IDisposable
{
    /// <summary>
    /// A broken selector on a huge crawl must not fill the store. Pages beyond this are downloaded again.
    /// </summary>
    public const long MaxKeptBytes = 2L << 30;

    // Pages commit in another order than they wrote in, and an older write must not undo a newer set.
    private readonly Dictionary<string, long> _lastSet = [];

    /// <summary>Raised within each transaction, for records that must be stored with it.</summary>
    public event Action? Committing;

    /// <summary>Raised for a shared record that any worker has written, with null if it was deleted.</summary>
    public event Action<string, Item?>? SharedRecordChanged;

    /// <summary>Raised when <see cref="LastItemId"/> has grown.</summary>
    public event Action? ItemsAdded;

    /// <summary>A folder, or a URL without its password.</summary>
    public abstract string Location { get; }

    /// <summary>A private folder on this machine, for files that do not outlast the run.</summary>
    public abstract string ScratchFolder { get; }

    /// <summary>Null unless other processes may run the job at the same time.</summary>
    public virtual IFleet? Fleet => null;

    /// <summary>Null if the store counts <see cref="QueuedRequest.Deaths"/> by itself.</summary>
    public virtual CrashLog? Crashes => null;

    /// <summary>Null if the store does not remember them.</summary>
    public virtual IIncompletePages? Incomplete => null;

    public Stats Stats { get; } = new();

    public SpiderState State { get; } = new();

    public FillRates FillRates { get; protected init; } = new();

    /// <summary>How many requests are queued and not taken.</summary>
    public abstract long Waiting { get; }

    /// <summary>How many requests are queued, taken or not.</summary>
    public abstract long Unfinished { get; }

    /// <summary>How many items the job has, less those that were replaced.</summary>
    public long ItemCount { get; protected set; }

    /// <summary>The id of the last entry in the log of items.</summary>
    public long LastItemId
    {
        get;
        protected set
        {
            var hasGrown = value > field;
            field = value;
            if (hasGrown)
                ItemsAdded?.Invoke();
        }
    }

    protected Secrets Secrets => secrets;

    /// <summary>
    /// Whether a hash is in the job's seen set. The answer is exact for <see cref="PageResult.SharedHashes"/>. A shared
    /// store may not know a fingerprint that another worker added; <see cref="Commit"/> then drops the duplicate.
    /// </summary>
    public abstract bool HasSeen(ulong hash);

    /// <summary>Reads what other workers have changed, if the job has any.</summary>
    public virtual void Refresh() { }

    /// <summary>Takes the top-ranked request of the next host that has room for one. Hosts take turns.</summary>
    public abstract QueuedRequest? Take(Func<string, bool> hasRoom);

    /// <summary>Stores each result whole or not at all.</summary>
    public abstract void Commit(IReadOnlyList<PageResult> results);

    /// <summary>Queues failed requests again: all, or those of one kind, or the pages named. Gives how many.</summary>
    public abstract long RequeueFailures(FailureKind? kind = null, IReadOnlyList<long>? pages = null);

    /// <summary>
    /// Releases the held items of pages that threw, and at the end of a run those of unfinished pages.
    /// </summary>
    public abstract void ReleaseHeldItems(bool isEnd);

    /// <summary>The next entries in the log of items after an id, in a batch of limited size.</summary>
    public abstract List<StoredItem> ReadItems(long afterId, long lastId);

    public abstract byte[]? FindKeptResponse(QueuedRequest page);

    /// <summary>In the order of their commits.</summary>
    public abstract IEnumerable<PageVisit> ReadVisits();

    public abstract List<FailureGroup> FailureGroups();

    /// <summary>The listings that failures with no error callback have cost.</summary>
    public abstract List<LostListing> LostListings();

    /// <summary>
    /// Makes what is committed survive a power cut, as far as the store can, and gives <see cref="LastItemId"/>.
    /// </summary>
    public abstract long Sync();

    /// <summary>A record about the job itself, such as its arguments or an output's position.</summary>
    public Item? Read(string key) => ReadRecord(key) is { } json ? (Item?)PlainJson.Parse(json) : null;

    public void Write(string key, Item value) => WriteRecord(key, PlainJson.ToBytes(value), isShared: false);

    /// <summary>
    /// For a record that every process of the job is to know. A secret in it is stored as its name. Null deletes it.
    /// </summary>
    public void WriteShared(string key, Item? value) =>
        WriteRecord(key, value is null ? null : secrets.Seal(PlainJson.ToBytes(value)), isShared: true);

    public Item? ReadShared(string key) => ReadRecord(key) is { } json ? Unseal(json) : null;

    public List<Item> ReadAllShared(string keyPrefix) => ReadRecords(keyPrefix).ConvertAll(Unseal);

    /// <summary>Closes a job that could not start, and deletes it unless another process has it.</summary>
    public abstract void Discard();

    public abstract void Dispose();

    protected abstract byte[]? ReadRecord(string key);

    protected abstract List<byte[]> ReadRecords(string keyPrefix);

    protected abstract void WriteRecord(string key, byte[]? json, bool isShared);

    protected Item Unseal(byte[] json) => (Item)PlainJson.Parse(secrets.Unseal(json))!;

    protected void OnSharedRecordChanged(string key, Item? value) => SharedRecordChanged?.Invoke(key, value);

    protected void OnCommitting() => Committing?.Invoke();

    /// <summary>False for a write to State that a later one has overwritten.</summary>
    protected bool IsCurrent(StateWrite write)
    {
        if (write.Order < _lastSet.GetValueOrDefault(write.Key))
            return false;
        if (write.By is null)
            _lastSet[write.Key] = write.Order;
        return true;
    }
}
