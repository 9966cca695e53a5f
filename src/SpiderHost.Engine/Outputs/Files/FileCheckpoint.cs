namespace SpiderHost.Engine.Outputs.Files;

/// <summary>What a job remembers of a file that it writes to.</summary>
/// <param name="Position">The last entry of the log that is in the file.</param>
/// <param name="Length">Where the records ended then.</param>
internal sealed record FileCheckpoint(long Position, long Length)
{
    /// <summary>A hash of the bytes before <see cref="Length"/>. A job of format version 1 has none.</summary>
    public string? Tail { get; init; }

    /// <summary>The file is about to be swapped for its draft, which this describes.</summary>
    public bool IsSwapping { get; init; }

    /// <summary>The file had no other content when the job began to write to it.</summary>
    public bool IsOwn { get; init; }

    /// <summary>
    /// The job has relied on a <see cref="PreviousFile"/>. If that is gone, another job has ended since.
    /// </summary>
    public bool HasPrevious { get; init; }

    /// <summary>Set if the log has removals after this entry that the file does not reflect yet.</summary>
    public long? RemovalsAfter { get; init; }

    public static FileCheckpoint? From(Item? json)
    {
        if (json?["length"] is not decimal length)
            return null;
        return new((long)(decimal)json["item"]!, (long)length)
        {
            Tail = json["tail"] as string,
            IsSwapping = json["swapping"] is true,
            IsOwn = json["own"] is true,
            HasPrevious = json["previous"] is true,
            RemovalsAfter = (long?)(json["removalsAfter"] as decimal?),
        };
    }

    public Item ToItem() =>
        new()
        {
            ["item"] = (decimal)Position,
            ["length"] = (decimal)Length,
            ["tail"] = Tail,
            ["swapping"] = IsSwapping,
            ["own"] = IsOwn,
            ["previous"] = HasPrevious,
            ["removalsAfter"] = (decimal?)RemovalsAfter,
        };
}
