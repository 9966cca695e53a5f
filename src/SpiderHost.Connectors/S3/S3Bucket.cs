using System.Net;
using Amazon.S3.Model;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.S3;

internal sealed class S3Bucket(ObjectUrl url, ConnectionContext context) : IBucket
{
    private const string MetadataPrefix = "x-amz-meta-";

    private readonly S3Connection _s3 = new(url, context);

    public async Task CheckWritable(string key)
    {
        // Unlike HEAD, a listing gives a reason when it fails. It also comes first because some stores create a missing
        // bucket at the first write.
        await _s3.Call(s3 =>
            s3.ListObjectsV2Async(
                new()
                {
                    BucketName = url.Bucket,
                    Prefix = key,
                    MaxKeys = 1,
                }
            )
        );
        var probe = await _s3.Call(s3 => s3.InitiateMultipartUploadAsync(url.Bucket, key));
        await S3Uploader.Abort(_s3, key, probe.UploadId);
    }

    public async Task<StoredObject?> Find(string key)
    {
        try
        {
            var head = await _s3.Call(s3 => s3.GetObjectMetadataAsync(url.Bucket, key));
            var metadata = head.Metadata.Keys.ToDictionary(
                name => name[MetadataPrefix.Length..],
                name => head.Metadata[name],
                StringComparer.OrdinalIgnoreCase
            );
            return new(
                head.ContentLength,
                head.LastModified?.ToUniversalTime() ?? DateTime.UnixEpoch,
                head.ETag,
                metadata
            );
        }
        catch (IOException error) when (S3Connection.StatusOf(error) == HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    public Task Download(string key, string file) =>
        _s3.Call(async s3 =>
        {
            using GetObjectResponse response = await s3.GetObjectAsync(url.Bucket, key);
            await response.WriteResponseStreamToFileAsync(file, append: false, CancellationToken.None);
            return true;
        });

    public Task<bool> Upload(ObjectUpload upload) => new S3Uploader(_s3, upload).Run();

    public void Dispose() => _s3.Dispose();
}
