using SpiderHost.Engine.Rendering;
using SpiderHost.Rendering;

namespace SpiderHost.Browser;

/// <summary>Waits until a page has what its spider looks for, or will plainly never have it.</summary>
internal static class Readiness
{
    // Some pages never rest, so one that has everything gets only this long to finish its requests or its changes.
    private static readonly TimeSpan GraceForRequests = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan GraceForChanges = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>False if the page has nothing that it needs.</summary>
    public static async Task<bool> Await(LivePage live, IReadOnlyList<Expectation> expectations, PageKind kind)
    {
        var metAt = new Dictionary<Expectation, TimeSpan>();
        Response? judged = null;
        await live.Until(async () =>
        {
            if (await live.Snapshot() is not { } page)
                return false;
            foreach (var each in page == judged ? [] : expectations)
            {
                if (each.IsMetBy(page))
                    metAt.TryAdd(each, live.Waited);
                else
                    metAt.Remove(each);
            }
            judged = page;

            var missing = expectations.Where(each => !metAt.ContainsKey(each)).ToList();
            if (page.Status / 100 != 2 || expectations.Count == 0)
                return live.IsQuiet;
            var patience = missing.Select(each => kind.Patience(each, live.WaitLimit)).Concat(metAt.Values).Max();
            return live.Waited >= patience
                && (
                    (missing.Count == 0 ? live.StillFor >= Pause : live.IsQuiet)
                    || live.Waited > patience + (live.IsFetching ? GraceForRequests : GraceForChanges)
                );
        });
        foreach (var each in judged?.Status / 100 == 2 ? expectations : [])
            kind.NoteWait(each, metAt.TryGetValue(each, out var took) ? took : null);
        return expectations.Count == 0 || judged is null || !PageKind.IsBlank(judged, expectations);
    }
}
