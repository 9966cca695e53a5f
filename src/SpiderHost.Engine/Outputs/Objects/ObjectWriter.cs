using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Outputs.Objects;

/// <summary>
/// A file in a bucket. An object cannot be added to, so when a run ends the file is written on this machine, after any
/// content that stays, and then uploaded.
/// </summary>
internal sealed class ObjectWriter : ItemWriter
{
    private const int MaxAttempts = 10;

    /// <summary>Stands in the marks for content that no job's mark accounts for.</summary>
    private static readonly ObjectMark EarlierContent = new("earlier", 0);

    private readonly OutputTarget _target;
    private readonly OutputContext _context;
    private readonly Func<OutputTarget, OutputContext, ItemWriter> _openFile;
    private readonly OutputTarget _format;
    private readonly OutputCheckpoint _checkpoint;
    private readonly string _key;
    private readonly string _job;
    private readonly IBucket _bucket;
    private RefusedItems? _refused;

    public ObjectWriter(
        OutputTarget target,
        OutputContext context,
        Func<OutputTarget, OutputContext, ItemWriter> openFile
    )
    {
        (_target, _context, _openFile) = (target, context, openFile);
        var url = ObjectUrl.Parse(target.Path) with { SecretKey = target.Password };
        (_key, _format) = target.FileInBucket(url.Key);
        _job = Hash.Key(context.JobId);
        _checkpoint = new OutputCheckpoint(context.Records, target.Path);
        _bucket = context.Connectors.Bucket(
            url,
            new(context.Settings, context.Secrets, context.Log) { Clock = context.Clock }
        );
        try
        {
            _bucket.CheckWritable(_key).GetAwaiter().GetResult();
        }
        catch
        {
            _bucket.Dispose();
            throw;
        }
    }

    public override long Position => _checkpoint.Position;

    public override RefusedItems? Refused => _refused;

    private string UploadRecord => $"upload {_target.Path}";

    protected override bool TakesBatches => false;

    public override void Complete(ItemSource source, long lastId, bool isTrusted)
    {
        for (var attempt = 1; !TryComplete(source, lastId, isTrusted).GetAwaiter().GetResult(); attempt++)
        {
            if (attempt == MaxAttempts)
                throw new IOException("Other runs keep changing it. Resume the job when they have ended.");
        }
        if (!IsWithheld)
            _checkpoint.Position = lastId;
    }

    public override void Dispose()
    {
        _bucket.Dispose();
        base.Dispose();
    }

    /// <summary>False if another run changed the object meanwhile.</summary>
    private async Task<bool> TryComplete(ItemSource source, long lastId, bool isTrusted)
    {
        var old = await _bucket.Find(_key);
        var marks = ObjectMark.ReadAll(old);
        var own = marks.Find(mark => mark.Job == _job);
        var position = own?.Position ?? (old is null || _target.Replaces ? 0 : Position);
        var replaces = old is not null && own is null && _target.Replaces;
        if (replaces && !isTrusted && _context.KeepsTrustedResults())
        {
            IsWithheld = lastId > 0;
            return true;
        }

        // A trusted run with no items still leaves its empty result.
        if (position >= lastId && !(isTrusted && (old is null || replaces)))
            return true;

        var keepsOld = old is not null && !replaces && (own is null || marks.Count > 1);
        using var file = new ScratchFile();
        if (keepsOld)
            await _bucket.Download(_key, file.Path);
        WriteFile(file.Path, source.From(keepsOld ? position : 0).CurrentOnly(), lastId);
        if (keepsOld && position > 0 && source.Removals(position, lastId).Any(entry => entry.Removes <= position))
            _context.ReportStaleItems();

        var others = keepsOld ? marks.Where(mark => mark != own).DefaultIfEmpty(EarlierContent) : [];
        var upload = new ObjectUpload(_key, file.Path, ObjectMark.ToMetadata([new(_job, lastId), .. others]))
        {
            OnlyOver = replaces ? null : old?.ETag ?? "",
        };
        return await Upload(upload);
    }

    private void WriteFile(string path, ItemSource source, long lastId)
    {
        var context = _context with { Records = new InMemoryRecordStore(), JobId = $"upload-{Guid.NewGuid():N}" };
        using var writer = _openFile(_format with { Path = path }, context);
        writer.Complete(source, lastId, isTrusted: true);
        _refused = writer.Refused;
    }

    // An upload's metadata is set when it starts, so only one with the same marks can be carried on.
    private async Task<bool> Upload(ObjectUpload upload)
    {
        var marks = upload.Metadata.Values.Single();
        var unfinished = _context.Records.Read(UploadRecord);
        var isDone = await _bucket.Upload(
            upload with
            {
                UnfinishedId = marks.Equals(unfinished?["marks"]) ? unfinished!["id"] as string : null,
                Started = id => _context.Records.Write(UploadRecord, new Item { ["id"] = id, ["marks"] = marks }),
            }
        );
        _context.Records.Write(UploadRecord, []);
        return isDone;
    }
}
