using Amazon;
using Amazon.Runtime;
using Amazon.S3;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Connectors.S3;

/// <summary>Makes a client from the usual AWS variables, which may also come from .env or from files.</summary>
internal static class S3Clients
{
    private const string DefaultRegion = "us-east-1";

    public static AmazonS3Client Create(ObjectUrl url, Secrets secrets)
    {
        var region = secrets.Peek("AWS_REGION") ?? secrets.Peek("AWS_DEFAULT_REGION");
        var config = new AmazonS3Config
        {
            // S3Bucket retries for as long as the user's setting says.
            MaxErrorRetry = 0,
            Timeout = TimeSpan.FromMinutes(10),
            ConnectTimeout = TimeSpan.FromSeconds(15),

            // Many stores other than Amazon's refuse the newer checksums, so uploads carry Content-MD5.
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        if ((secrets.Peek("AWS_ENDPOINT_URL_S3") ?? secrets.Peek("AWS_ENDPOINT_URL")) is { } endpoint)
        {
            if (WebUrl.Parse(endpoint) is not { Scheme: "http" or "https" })
                throw new UsageException("AWS_ENDPOINT_URL must be a whole URL, such as https://s3.example.com.");
            (config.ServiceURL, config.ForcePathStyle) = (endpoint, true);
            config.AuthenticationRegion = region ?? DefaultRegion;
        }
        else
        {
            config.RegionEndpoint = region is null
                ? config.RegionEndpoint ?? RegionEndpoint.GetBySystemName(DefaultRegion)
                : RegionEndpoint.GetBySystemName(region);
        }

        // With none of its own, the SDK looks for a profile or a role.
        return CredentialsFor(url, secrets) is { } credentials ? new(credentials, config) : new(config);
    }

    private static AWSCredentials? CredentialsFor(ObjectUrl url, Secrets secrets)
    {
        if (url.SecretKey is { } given)
            secrets.Protect("AWS_SECRET_ACCESS_KEY", given);
        var id = url.AccessKeyId ?? secrets.Peek("AWS_ACCESS_KEY_ID");
        if (id is null || (url.SecretKey ?? secrets.Find("AWS_SECRET_ACCESS_KEY")) is not { } key)
            return null;
        return url.SecretKey is null && secrets.Find("AWS_SESSION_TOKEN") is { } token
            ? new SessionAWSCredentials(id, key, token)
            : new BasicAWSCredentials(id, key);
    }
}
