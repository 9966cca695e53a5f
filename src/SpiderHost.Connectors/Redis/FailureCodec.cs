using System.Text;
using SpiderHost.Engine.Storage;
using SpiderHost.Items;

namespace SpiderHost.Connectors.Redis;

/// <summary>A page's failures as Redis holds them: how many of them count, and then a JSON list for each.</summary>
internal static class FailureCodec
{
    public static byte[] Encode(PageResult result) =>
        result.AllFailures is [_, ..] failures
            ?
            [
                .. Encoding.ASCII.GetBytes($"{result.FailureCount}"),
                .. PlainJson.ToBytes(failures.Select(ToList).ToList<object?>()),
            ]
            : [];

    public static IEnumerable<StoredFailure> Decode(byte[] stored)
    {
        var start = Array.IndexOf(stored, (byte)'[');
        var list = (List<object?>)PlainJson.Parse(stored.AsMemory(start))!;

        // Version 1 has no count, and a single failure.
        return start == 0 ? [FromList((List<object?>)[.. list, null, null, false, false])] : list.Select(FromList);
    }

    private static List<object?> ToList(StoredFailure failure) =>
        [
            $"{failure.Kind}",
            failure.Cause,
            failure.Message,
            failure.Url,
            failure.Referrer,
            failure.IsHandled,
            failure.Reply,
            failure.Listing?.Group,
            failure.Listing?.IsFirstPage == true,
            failure.IsSuspicion,
        ];

    private static StoredFailure FromList(object? stored)
    {
        if (stored is not List<object?> { Count: 10 } values)
            throw new IOException("One of the job's failures in Redis is damaged.");
        string Text(int index) => (string)values[index]!;
        return new(Enum.Parse<FailureKind>(Text(0)), Text(1), Text(2), Text(3), values[4] as string, values[5] is true)
        {
            Reply = values[6] as string,
            Listing = values[7] is string group ? new(group, IsFirstPage: values[8] is true) : null,
            IsSuspicion = values[9] is true,
        };
    }
}
