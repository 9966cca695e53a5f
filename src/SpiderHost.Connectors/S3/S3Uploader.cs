using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using Amazon.S3.Model;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.S3;

/// <summary>Sends one file, in parts if it is large. S3 shows the object only when the last part has arrived.</summary>
internal sealed class S3Uploader(S3Connection connection, ObjectUpload upload)
{
    private const int MinPartSize = 8 << 20;
    private const int MaxParts = 10_000;

    private readonly long _length = new FileInfo(upload.File).Length;

    /// <summary>A key that may write but not abort is no fault, and nor is an upload that has gone already.</summary>
    public static async Task Abort(S3Connection connection, string key, string uploadId)
    {
        try
        {
            await connection.Call(s3 => s3.AbortMultipartUploadAsync(connection.Bucket, key, uploadId));
        }
        catch (IOException error)
            when (S3Connection.StatusOf(error) is HttpStatusCode.Forbidden or HttpStatusCode.NotFound)
        {
            // The bucket's lifecycle rules are left to remove it.
        }
    }

    public async Task<bool> Run()
    {
        if (_length <= MinPartSize)
            return await IfConditionHolds(await PrepareWhole());

        var sent = upload.UnfinishedId is null ? null : await ListParts(upload.UnfinishedId);
        var id = sent is null ? await Start() : upload.UnfinishedId!;
        upload.Started(id);
        var parts = new List<PartETag>();
        var partSize = Math.Max(MinPartSize, (_length / MaxParts) + 1);
        for (var offset = 0L; offset < _length; offset += partSize)
        {
            var (number, bytes) = (parts.Count + 1, await Read(offset, partSize));
            var earlier = sent?.GetValueOrDefault(number);
            var isThere = earlier?.Trim('"') == Convert.ToHexStringLower(Md5Of(bytes));
            parts.Add(new(number, isThere ? earlier : await SendPart(id, number, bytes)));
        }

        if (await IfConditionHolds(onlyOver => Complete(id, parts, onlyOver)))
            return true;
        await Abort(connection, upload.Key, id);
        return false;
    }

    [SuppressMessage("Security", "CA5351", Justification = "S3 asks for MD5, to find damage on the way.")]
    private static byte[] Md5Of(byte[] bytes) => MD5.HashData(bytes);

    private async Task<bool> IfConditionHolds(Func<string?, Task> finish)
    {
        try
        {
            await finish(upload.OnlyOver);
            return true;
        }
        catch (IOException error) when (upload.OnlyOver is not null)
        {
            if (S3Connection.StatusOf(error) is HttpStatusCode.PreconditionFailed or HttpStatusCode.Conflict)
                return false;

            // Some stores know no conditions.
            if (S3Connection.StatusOf(error) != HttpStatusCode.NotImplemented)
                throw;
            await finish(null);
            return true;
        }
    }

    private async Task<byte[]> Read(long offset, long maxLength)
    {
        await using var file = File.OpenRead(upload.File);
        var bytes = new byte[Math.Min(maxLength, _length - offset)];
        file.Position = offset;
        await file.ReadExactlyAsync(bytes);
        return bytes;
    }

    private async Task<Func<string?, Task>> PrepareWhole()
    {
        var bytes = await Read(0, _length);
        return onlyOver =>
            connection.Call(s3 =>
            {
                var request = new PutObjectRequest
                {
                    BucketName = connection.Bucket,
                    Key = upload.Key,
                    ContentType = upload.ContentType,
                    InputStream = new MemoryStream(bytes),
                    MD5Digest = Convert.ToBase64String(Md5Of(bytes)),
                    UseChunkEncoding = false,
                    IfMatch = onlyOver is "" ? null : onlyOver,
                    IfNoneMatch = onlyOver is "" ? "*" : null,
                };
                AddMetadata(request.Metadata);
                return s3.PutObjectAsync(request);
            });
    }

    private void AddMetadata(MetadataCollection metadata)
    {
        foreach (var (name, value) in upload.Metadata)
            metadata.Add(name, value);
    }

    private async Task<string> Start()
    {
        var request = new InitiateMultipartUploadRequest
        {
            BucketName = connection.Bucket,
            Key = upload.Key,
            ContentType = upload.ContentType,
        };
        AddMetadata(request.Metadata);
        return (await connection.Call(s3 => s3.InitiateMultipartUploadAsync(request))).UploadId;
    }

    /// <summary>
    /// The ETags of the parts that have arrived, by number. Null if the store no longer has the upload.
    /// </summary>
    private async Task<Dictionary<int, string>?> ListParts(string id)
    {
        var request = new ListPartsRequest
        {
            BucketName = connection.Bucket,
            Key = upload.Key,
            UploadId = id,
        };
        try
        {
            var parts = await connection.Call(s3 => s3.Paginators.ListParts(request).Parts.ToListAsync().AsTask());
            return parts
                .DistinctBy(part => part.PartNumber)
                .ToDictionary(part => part.PartNumber ?? 0, part => part.ETag);
        }
        catch (IOException error)
            when (S3Connection.StatusOf(error) is HttpStatusCode.NotFound or HttpStatusCode.Forbidden)
        {
            return null;
        }
    }

    private async Task<string> SendPart(string id, int number, byte[] bytes)
    {
        var response = await connection.Call(s3 =>
            s3.UploadPartAsync(
                new()
                {
                    BucketName = connection.Bucket,
                    Key = upload.Key,
                    UploadId = id,
                    PartNumber = number,
                    InputStream = new MemoryStream(bytes),
                    MD5Digest = Convert.ToBase64String(Md5Of(bytes)),
                    UseChunkEncoding = false,
                }
            )
        );
        return response.ETag;
    }

    private Task<CompleteMultipartUploadResponse> Complete(string id, List<PartETag> parts, string? onlyOver) =>
        connection.Call(s3 =>
            s3.CompleteMultipartUploadAsync(
                new()
                {
                    BucketName = connection.Bucket,
                    Key = upload.Key,
                    UploadId = id,
                    PartETags = parts,
                    IfMatch = onlyOver is "" ? null : onlyOver,
                    IfNoneMatch = onlyOver is "" ? "*" : null,
                }
            )
        );
}
