using System.Reflection;

namespace SpiderHost.Engine.Downloading.Network;

/// <summary>
/// Recognises a request that an HTTP/2 server says it did not process, by GOAWAY or REFUSED_STREAM. It is safe to send
/// again, whatever its method. .NET does so three times, which is too few where a connection takes only a few requests.
/// </summary>
internal static class UnprocessedRequests
{
    /// <summary>Without a limit, a server that refuses every stream would be asked without pause.</summary>
    public const int MaxResends = 25;

    private const long NoError = 0;
    private const long RefusedStream = 7;

    // A request that was cut off after a GOAWAY has the same error code, and only this property tells the two apart.
    private static readonly PropertyInfo? AllowRetry = typeof(HttpRequestException).GetProperty(
        "AllowRetry",
        BindingFlags.Instance | BindingFlags.NonPublic
    );

    public static bool Includes(HttpRequestMessage message, HttpRequestException error)
    {
        var wasTurnedAway = error.InnerException is HttpProtocolException { ErrorCode: NoError or RefusedStream };
        if ($"{AllowRetry?.GetValue(error)}" == "RetryOnConnectionFailure")
            return wasTurnedAway || error.InnerException is null;

        // .NET does not mark a request whose connection closed just before it was written. One with no body may be
        // repeated in any case.
        return wasTurnedAway && message.Content is not RequestContent { HasBeenSent: true };
    }
}
