using SpiderHost.Hosting;

namespace SpiderHost.Engine.Storage.Sqlite;

// Reading incomplete pages again.
internal sealed partial class SqliteJobStore : IIncompletePages
{
    public override IIncompletePages Incomplete => this;

    bool IIncompletePages.HasDue => Locked(() => _incomplete.HasDue);

    void IIncompletePages.MarkDue(Func<string, bool> hasChanged) => Transact(() => _incomplete.MarkDue(hasChanged));

    void IIncompletePages.MarkAllDue(string codeVersion) =>
        Transact(() =>
        {
            _incomplete.ReadBy(codeVersion).ForEach(_failures.ForgetKeptResponse);
            _incomplete.MarkAllDue();
        });

    long IIncompletePages.RequeueDue()
    {
        var count = 0L;
        Transact(() =>
        {
            var hashes = new List<ulong>();
            foreach (var request in _incomplete.TakeDue(FillRates))
            {
                Stats.Increment(StatKeys.Failures, -_failures.Take(null, [request.Id]).Sum(each => each.Failures));
                Remember(PageMarks.Scraped(request), hashes);
                _frontier.Add(request);
                count++;
            }

            SaveSeen(hashes);
            Stats.Increment(StatKeys.RequestsDone, -count);
        });
        return count;
    }

    /// <summary>True if the request is for a line that an earlier reading of its listing has queued.</summary>
    private bool TakesOver(NewRequest request, PageResult result, List<ulong> hashes)
    {
        if (
            !result.IsRereading
            || request.Line is not { } mark
            || _lines.TakeOver(mark, result.Page!.Id) is not var (page, hasChanged)
        )
            return false;

        if (hasChanged)
            _incomplete.Replace(page, request);

        if (request.Key is { } key)
            Remember(key, hashes);

        return true;
    }
}
