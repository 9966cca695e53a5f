using SpiderHost.Engine.Spiders;
using SpiderHost.Selectors;
using SpiderHost.Sites;

namespace SpiderHost.Cli.Repairing;

/// <summary>
/// Learns the queries in a spider's code by running its callback on a kept page. What it yields is dropped.
/// </summary>
internal static class CallbackQueries
{
    private const int MaxOutputs = 1000;
    private const int MaxQueries = 200;
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(20);

    /// <summary>Adds them to the queries that other pages of the callback have shown, and gives this page's.</summary>
    public static async Task<List<SpiderQuery>> Trace(
        Generation code,
        Response page,
        Dictionary<string, SpiderQuery> known
    )
    {
        var (roots, finders, isOver) = (new List<SpiderQuery>(), new Dictionary<Selector, SpiderQuery>(), false);
        var traced = page.For(page.Request);
        traced.QueryRan = (field, scopes, matches) =>
        {
            var outer = finders.GetValueOrDefault(scopes[0]);
            if (isOver || field.Source is not { } source || (outer is null && scopes[0] is not PageSelector))
                return;
            var callback = page.Request.Callback ?? "Parse";
            var key = $"{outer?.Key ?? callback}\n{source}";
            if (!known.TryGetValue(key, out var query))
            {
                if (known.Count >= MaxQueries)
                    return;
                known[key] = query = new($"in {callback}", [], field.IsUrl ? QueryRole.Link : QueryRole.Value, field)
                {
                    Key = key,
                };
                outer?.Inner.Add(query);
            }
            if (outer is null && !roots.Contains(query))
                roots.Add(query);
            foreach (var match in matches)
                finders[match] = query;
        };
        try
        {
            await code.Run(async () =>
                {
                    foreach (var callback in code.Spider.CallbacksFor(page.Request))
                        await callback(traced).Take(MaxOutputs).CountAsync();
                })
                .WaitAsync(TimeLimit);
        }
        catch (Exception error) when (error is not MissingArgumentException)
        {
            // The queries that ran until then are still known.
        }
        isOver = true;
        return roots;
    }

    /// <summary>A query within whose matches others ran finds blocks, which is known only once all have run.</summary>
    public static SpiderQuery WithRoles(SpiderQuery query) =>
        query is { Path.Count: 0, Inner.Count: > 0 }
            ? query with
            {
                Role = QueryRole.Block,
                Inner = query.Inner.ConvertAll(WithRoles),
            }
            : query;
}
