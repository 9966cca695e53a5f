using System.Globalization;

namespace SpiderHost.Engine.Storage;

/// <summary>What a job was started with, and how far it is.</summary>
internal sealed record JobRecord(string Spider, IReadOnlyDictionary<string, string> Arguments, DateTimeOffset Created)
{
    public const string Key = "job";

    /// <summary>Tells the job from every other, in the databases that it writes to.</summary>
    public string Id { get; init; } = Guid.NewGuid().ToString("N");

    /// <summary>Every start request is stored, so a resume need not read them again.</summary>
    public bool HasAllStartRequests { get; init; }

    /// <summary>Nothing is queued, and the outputs have every item.</summary>
    public bool IsFinished { get; init; }

    /// <summary>The job is finished, and every item has reached an output.</summary>
    public bool CanBeDeleted { get; init; }

    /// <summary>Why the last run was not to be trusted; null if that run did not reach its end.</summary>
    public IReadOnlyList<string>? Problems { get; init; }

    /// <summary>The fields of the spider's items, as far as they are known without any item.</summary>
    public IReadOnlyList<string> Fields { get; init; } = [];

    /// <summary>Where the job's changes are kept, with the history of its spider and arguments.</summary>
    public string? HistoryFolder { get; init; }

    /// <summary>When the last trusted job had started, as this one began.</summary>
    public DateTimeOffset? LastGoodRun { get; init; }

    /// <summary>The fields that identify its records.</summary>
    public IReadOnlyList<string> ItemKey { get; init; } = [];

    public IReadOnlyList<string> IgnoreChangesIn { get; init; } = [];

    /// <summary>What the caller needs to resume the job. The engine stores it, and does not read it.</summary>
    public Item? Command { get; init; }

    /// <summary>A job is given as a folder, or as the URL of a store that many processes share.</summary>
    public static bool IsShared(string location) => location.Contains("://");

    public static JobRecord? From(Item? json)
    {
        if (json is null)
            return null;
        var arguments = ((Item)json["arguments"]!).ToDictionary(pair => pair.Key, pair => (string)pair.Value!);
        var created = DateTimeOffset.Parse((string)json["created"]!, CultureInfo.InvariantCulture);
        List<string> Names(string key) => [.. (json[key] as List<object?> ?? []).Cast<string>()];
        return new JobRecord((string)json["spider"]!, arguments, created)
        {
            Id = (string)json["id"]!,
            CanBeDeleted = json["mayBeCleared"] is true,
            HasAllStartRequests = json["hasAllStartRequests"] is true,
            IsFinished = json["finished"] is true,
            Problems = (json["doubts"] as List<object?>)?.Cast<string>().ToList(),
            Command = json["command"] as Item,
            Fields = Names("fields"),
            ItemKey = Names("itemKey"),
            IgnoreChangesIn = Names("ignoreChangesIn"),
            HistoryFolder = json["history"] as string,
            LastGoodRun = json["lastGoodRun"] is string time
                ? DateTimeOffset.Parse(time, CultureInfo.InvariantCulture)
                : null,
        };
    }

    /// <summary>Two different crawls must not end up in one job.</summary>
    public void EnsureSameCrawl(string spider, IReadOnlyDictionary<string, string> arguments, string folder)
    {
        if (spider != Spider)
            throw new UsageException(
                $"The job {folder} belongs to the spider '{Spider}'. Give '{spider}' another folder with --job."
            );
        var changed = Arguments
            .Keys.Union(arguments.Keys)
            .Where(name => Arguments.GetValueOrDefault(name) != arguments.GetValueOrDefault(name))
            .ToList();
        if (changed.Count > 0)
        {
            throw new UsageException(
                $"The job {folder} was started with another value of: {string.Join(", ", changed)}. "
                    + "Give the same arguments to resume it, or another folder with --job."
            );
        }
    }

    public Item ToItem() =>
        new()
        {
            ["id"] = Id,
            ["mayBeCleared"] = CanBeDeleted,
            ["spider"] = Spider,
            ["arguments"] = new Item(Arguments.Select(pair => KeyValuePair.Create(pair.Key, (object?)pair.Value))),
            ["created"] = Created.ToString("O", CultureInfo.InvariantCulture),
            ["hasAllStartRequests"] = HasAllStartRequests,
            ["finished"] = IsFinished,
            ["doubts"] = Problems,
            ["command"] = Command,
            ["fields"] = Fields,
            ["itemKey"] = ItemKey,
            ["ignoreChangesIn"] = IgnoreChangesIn,
            ["history"] = HistoryFolder,
            ["lastGoodRun"] = LastGoodRun?.ToString("O", CultureInfo.InvariantCulture),
        };
}
