using System.Runtime.InteropServices;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.History;

/// <summary>
/// The detail pages that a spider's earlier jobs finished. They are kept apart from the jobs, which get cleared.
/// </summary>
internal sealed class DetailHistory(string? folder, DetailJob job)
{
    private List<FinishedDetail> Known => field ??= folder is null ? [] : DetailFile.Read(folder);

    /// <summary>The earliest job that a page was skipped for in this run.</summary>
    public DetailJob? SkippedSince { get; private set; }

    /// <summary>
    /// True if an earlier job finished the page, from a line with the same values, and not too long ago.
    /// </summary>
    public bool TrySkip(ulong page, ulong line, double maxAgeInSeconds)
    {
        if (Find(Known, page, line) is not { } earlier || earlier == job)
            return false;

        if (maxAgeInSeconds > 0 && (job.Started - earlier.Started).TotalSeconds >= maxAgeInSeconds)
            return false;

        SkippedSince = SkippedSince?.Started < earlier.Started ? SkippedSince : earlier;
        return true;
    }

    /// <summary>
    /// Called once the outputs have the pages' items, so that a page is never skipped for items that nobody got. A
    /// page's earlier lines are forgotten, since a value that comes back is a change too.
    /// </summary>
    public void Save(IEnumerable<PageVisit> visits)
    {
        if (folder is null || LatestOf(visits) is not { Count: > 0 } latest)
            return;

        using var folderLock = FolderLock.Take(folder);
        var earlier = DetailFile.Read(folder);
        var visited = new SeenSet();
        var details = new List<FinishedDetail>(Math.Max(latest.Count, earlier.Count));
        foreach (var visit in latest)
        {
            visited.Add(visit.Page);
            if (visit.Is(VisitFlags.Finished))
                details.Add(new(visit.Page, visit.Line, job));
            else if (visit.Is(VisitFlags.Skipped) && Find(earlier, visit.Page, visit.Line) is { } finisher)
                details.Add(new(visit.Page, visit.Line, finisher));
        }

        foreach (var detail in earlier)
        {
            if (!visited.Contains(detail.Page))
                details.Add(detail);
        }
        DetailFile.Write(folder, details);
    }

    /// <summary>The last visit of each detail page and line.</summary>
    private static List<PageVisit> LatestOf(IEnumerable<PageVisit> visits)
    {
        var latest = visits
            .Where(visit => visit.Is(VisitFlags.Finished | VisitFlags.Skipped | VisitFlags.Failed))
            .ToList();
        var seen = new SeenSet();
        latest.Reverse();
        latest.RemoveAll(visit => !seen.Add(visit.Page + visit.Line));
        return latest;
    }

    private static DetailJob? Find(List<FinishedDetail> sorted, ulong page, ulong line)
    {
        var first = ~CollectionsMarshal.AsSpan(sorted).BinarySearch(new Before(page));
        for (var index = first; index < sorted.Count && sorted[index].Page == page; index++)
        {
            if (sorted[index].Line == line || sorted[index].Line == 0)
                return sorted[index].Job;
        }

        return null;
    }

    /// <summary>Sorts just before a page's first entry.</summary>
    private readonly struct Before(ulong page) : IComparable<FinishedDetail>
    {
        public int CompareTo(FinishedDetail other) => page <= other.Page ? -1 : 1;
    }
}
