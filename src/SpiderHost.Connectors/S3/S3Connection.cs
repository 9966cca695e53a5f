using System.Net;
using System.Net.Sockets;
using Amazon.Runtime;
using Amazon.S3;
using Polly;
using Polly.Retry;
using SpiderHost.Engine.Connections;

namespace SpiderHost.Connectors.S3;

/// <summary>Sends calls to S3, tries them again while it is out of reach, and words what fails for the user.</summary>
internal sealed class S3Connection(ObjectUrl url, ConnectionContext context) : IDisposable
{
    private readonly AmazonS3Client _client = S3Clients.Create(url, context.Secrets);
    private volatile bool _hasAnswered;

    public string Bucket => url.Bucket;

    /// <summary>The status with which S3 refused a call, if that was the fault.</summary>
    public static HttpStatusCode? StatusOf(IOException error) =>
        (error.InnerException as AmazonS3Exception)?.StatusCode;

    public async Task<T> Call<T>(Func<IAmazonS3, Task<T>> call)
    {
        long? lostAt = null;
        bool ShouldRetry(Exception? error)
        {
            // A store that has never answered is more likely misnamed than lost.
            if (error is null || !IsTransient(error) || !_hasAnswered)
                return false;
            if (lostAt is null)
                context.Log.Warning("The bucket {Bucket} is out of reach, and is tried again", Bucket);
            lostAt ??= context.Clock.GetTimestamp();
            return context.Clock.GetElapsedTime(lostAt.Value).TotalSeconds < context.Settings.DatabaseRetryTime;
        }
        var retries = new ResiliencePipelineBuilder { TimeProvider = context.Clock }
            .AddRetry(
                new RetryStrategyOptions
                {
                    MaxRetryAttempts = int.MaxValue,
                    BackoffType = DelayBackoffType.Exponential,
                    Delay = TimeSpan.FromMilliseconds(200),
                    MaxDelay = TimeSpan.FromSeconds(5),
                    ShouldHandle = attempt => new(ShouldRetry(attempt.Outcome.Exception)),
                }
            )
            .Build();
        try
        {
            var result = await retries.ExecuteAsync(async _ => await call(_client));
            _hasAnswered = true;
            return result;
        }
        catch (Exception error) when (error is AmazonServiceException or AmazonClientException || IsTransient(error))
        {
            _hasAnswered |= error is AmazonS3Exception;
            throw new IOException(Describe(error), error);
        }
    }

    public void Dispose() => _client.Dispose();

    private static bool IsTransient(Exception error) =>
        error switch
        {
            AmazonS3Exception { StatusCode: var status, ErrorCode: var code } => (int)status
                is 408
                    or 429
                    or (>= 500 and not 501)
                || code is "RequestTimeout",
            AmazonServiceException or AmazonClientException => error.InnerException is { } cause && IsTransient(cause),
            _ => error
                is HttpRequestException
                    or SocketException
                    or HttpIOException
                    or TimeoutException
                    or TaskCanceledException
                    or IOException { InnerException: SocketException },
        };

    private string Describe(Exception error) =>
        error switch
        {
            AmazonS3Exception { ErrorCode: "NoSuchBucket" } => $"There is no bucket '{Bucket}'. Create it first.",
            AmazonS3Exception { StatusCode: HttpStatusCode.Forbidden, ErrorCode: var code } =>
                $"S3 refused access ({code}). Check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, "
                    + $"and that they may list, read and write the bucket '{Bucket}'.",
            AmazonS3Exception { StatusCode: HttpStatusCode.MovedPermanently }
            or AmazonS3Exception { ErrorCode: "AuthorizationHeaderMalformed" } =>
                $"The bucket '{Bucket}' is in another region. Set AWS_REGION. ({error.Message})",
            AmazonS3Exception => error.Message,
            _ when IsTransient(error) =>
                $"S3 is out of reach ({error.GetBaseException().Message}). Check the network and AWS_ENDPOINT_URL.",
            _ when error.Message.Contains("credentials", StringComparison.OrdinalIgnoreCase) =>
                "No AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.",
            _ => error.Message,
        };
}
