namespace SpiderHost.Engine.Connections;

/// <summary>The parts of s3://bucket/key. An access key's id may stand before the bucket, as in Scrapy.</summary>
internal sealed record ObjectUrl(string Bucket, string Key, string? AccessKeyId)
{
    public const string Scheme = "s3";

    private const string Prefix = $"{Scheme}://";

    /// <summary>Kept apart from the URL, so that it is never shown or stored.</summary>
    public string? SecretKey { get; init; }

    public static bool IsOne(string text) => text.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase);

    public static ObjectUrl Parse(string text)
    {
        var (url, secretKey) = DatabaseUrl.SplitPassword(text);
        var parts = url[Prefix.Length..].Split('/', 2);
        var at = parts[0].LastIndexOf('@');
        var bucket = parts[0][(at + 1)..];
        if (bucket.Length == 0 || !bucket.All(sign => char.IsAsciiLetterOrDigit(sign) || sign is '.' or '-' or '_'))
            throw new UsageException(
                $"'{Hosting.Secrets.WithoutUserInfo(url)}' names no bucket. Write it as s3://BUCKET/PATH, "
                    + "and give the address of a store other than Amazon's in AWS_ENDPOINT_URL."
            );
        if (parts is [_, var key] && (key.StartsWith('/') || key.Contains("//")))
            throw new UsageException($"The path in s3://{bucket}/{key} has two slashes in a row. Remove one.");
        return new(bucket, parts.ElementAtOrDefault(1) ?? "", at > 0 ? parts[0][..at] : null) { SecretKey = secretKey };
    }

    public override string ToString() => $"{Prefix}{Bucket}/{Key}";
}
