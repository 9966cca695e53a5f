using SpiderHost.Inference.Paging;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// Checks and repairs the link to the next page, which the next-link finder knows better than its old markup.
/// </summary>
internal static class NextLinkRepair
{
    /// <summary>Null if no page has a link that can be told for the next one.</summary>
    public static Finding? Of(OldReading then, Scopes scopes)
    {
        var query = then.Query;
        var pages = scopes
            .Now.Where(scope => scope.Selector.Page.IsMarkup)
            .Select(scope => (Scope: scope, Next: NextOf(then, scope)))
            .ToList();
        if (pages.Find(page => page.Next is not null) is not { Next: { } next } first)
            return null;

        List<string> Links(Field field, Scope scope) =>
            FieldReads.Texts(query, field, scope.Selector).ConvertAll(link => link.Split('#')[0]);
        var withNext = pages.FindAll(page => page.Next is not null);
        if (
            withNext.Exists(page =>
                Links(query.Field, page.Scope) is [_, ..] links
                && (
                    links.Contains(page.Next!.Target)
                    || (page.Scope.Same is not null && links.SequenceEqual(then.ValueFor(page.Scope)))
                )
            )
        )
            return new(query, Outcome.Works);
        // A query with modifiers may build its link from something else, and then nothing here can judge it.
        if (
            withNext.Exists(page => Links(query.Field, page.Scope).Count > 0)
            && !withNext.Exists(page => WasNext(then, page.Scope, page.Next!))
        )
            return null;
        if (then.AllTexts.Count == 0 && !next.IsNumbered)
            return null;

        var proposal = NextQueries
            .For(first.Scope.Selector.Page, next)
            .Select(paging => paging.NextUrl?.Text)
            .OfType<string>()
            .Take(12)
            .Select(QuerySource.Of)
            .FirstOrDefault(source =>
                pages.TrueForAll(page =>
                    Links(query.Field.WithSource(source.ToField()), page.Scope)
                        .Distinct()
                        .SequenceEqual(page.Next is null ? [] : [page.Next.Target])
                )
            );
        return proposal is null
            ? null
            : new(
                query,
                Outcome.Repaired,
                $"finds the next page wherever there is one, which is on {withNext.Count} of {pages.Count} pages"
            )
            {
                Proposal = proposal,
                Sample = [next.Target],
            };
    }

    private static NextPage? NextOf(OldReading then, Scope scope)
    {
        var found = NextLinkFinder.In(scope.Selector.Page);
        return found.Find(next => WasNext(then, scope, next)) ?? found.FirstOrDefault();
    }

    private static bool WasNext(OldReading then, Scope scope, NextPage next) =>
        scope.Same is not null && then.ValueFor(scope).Contains(next.Target);
}
