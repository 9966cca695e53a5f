using System.Globalization;

namespace SpiderHost.Engine.Jobs;

/// <summary>What a job was started with, and how far it is.</summary>
internal sealed record JobRecord(string Spider, IReadOnlyDictionary<string, string> Arguments, DateTimeOffset Created)
{
    private const string Key = "job";

    /// <summary>Every start request is stored, so a resume need not read them again.</summary>
    public bool HasAllStartRequests { get; init; }

    /// <summary>Nothing is queued, and the outputs have every item.</summary>
    public bool IsFinished { get; init; }

    public static JobRecord? ReadFrom(JobStore store) => store.Read(Key) is not { } json ? null : new JobRecord(
        (string)json["spider"]!,
        ((Item)json["arguments"]!).ToDictionary(pair => pair.Key, pair => (string)pair.Value!),
        DateTimeOffset.Parse((string)json["created"]!, CultureInfo.InvariantCulture))
    {
        HasAllStartRequests = json["hasAllStartRequests"] is true,
        IsFinished = json["finished"] is true,
    };

    /// <summary>Two different crawls must not end up in one job.</summary>
    public void RefuseOther(string spider, IReadOnlyDictionary<string, string> arguments, string folder)
    {
        if (spider != Spider)
            throw new UsageException($"The job {folder} belongs to the spider '{Spider}'. Give '{spider}' another folder with --job.");
        var changed = Arguments.Keys.Union(arguments.Keys).Where(name => Arguments.GetValueOrDefault(name) != arguments.GetValueOrDefault(name)).ToList();
        if (changed.Count > 0)
        {
            throw new UsageException(
                $"The job {folder} was started with another value of: {string.Join(", ", changed)}. "
                + "Give the same arguments to resume it, or another folder with --job.");
        }
    }

    public void WriteTo(JobStore store) => store.Write(Key, new Item
    {
        ["spider"] = Spider,
        ["arguments"] = new Item(Arguments.Select(pair => KeyValuePair.Create(pair.Key, (object?)pair.Value))),
        ["created"] = Created.ToString("O", CultureInfo.InvariantCulture),
        ["hasAllStartRequests"] = HasAllStartRequests,
        ["finished"] = IsFinished,
    });
}
