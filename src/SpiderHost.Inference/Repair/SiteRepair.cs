using SpiderHost.Inference.Listings;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>Checks a spider's queries on pages from before and after a redesign, from the outermost query in.</summary>
/// <param name="oldSources">What each query was then, by its key, where that is known.</param>
/// <param name="date">When then was, for the evidence.</param>
internal sealed class SiteRepair(IReadOnlyDictionary<string, QuerySource> oldSources, string date)
{
    private const int MaxLinesOfPage = 300;

    /// <summary>A finding for the query, and for each one within it.</summary>
    public List<Finding> Check(SpiderQuery query, Scopes scopes)
    {
        if (scopes.Now.Count == 0)
            return Unchecked(query.WithAllInner, "no page of its kind could be read");
        var then = Read(query, scopes);
        if (query.Role == QueryRole.NextLink && NextLinkRepair.Of(then, scopes) is { } next)
            return [next];

        var findsSomething = scopes.Now.Exists(scope => FieldReads.Texts(query, query.Field, scope.Selector).Count > 0);
        IEnumerable<Finding> options = (
            then.AllTexts.Count > 0 && (scopes.Items is null || query.Inner.Count == 0),
            scopes.Items
        ) switch
        {
            (true, _) => new ValueRepair(then, scopes, date).Run(),
            _ when findsSomething => [new(query, Outcome.Works)],
            (_, null) => [new(query, Outcome.Unchecked, "finds nothing, and found nothing on the kept pages either")],
            _ =>
            [
                new(
                    query,
                    query.Role == QueryRole.Lines || query.DetailLevel is not null ? Outcome.Unsure : Outcome.Unchecked,
                    "finds nothing, and the last good job's items do not show what it found"
                ),
            ],
        };
        if (query.Inner.Count == 0 && query.DetailLevel is null)
            return [options.First()];

        var first = options.First();
        var tried = first.Outcome == Outcome.Works ? [WithInner(first, then, scopes)] : new List<List<Finding>>();
        // Lines that are found, but in which nothing can be read, may be the wrong ones.
        if (tried is [var own] && IsSound(own))
            return own;
        var proposals = options
            .Where(option => option.Proposal is not null)
            .Concat(
                Usual(query, scopes)
                    .Select(source => new ValueRepair(then, scopes, date).Check(source, "it is each line's main link"))
                    .OfType<Finding>()
            );
        var best = proposals
            .DistinctBy(option => option.Proposal)
            .Select(option => WithInner(option, then, scopes))
            .Where(IsSound)
            .MaxBy(Worth);
        if (best is not null || tried.Count > 0)
            return best ?? tried[0];
        return
        [
            first.Proposal is null ? first : new(query, Outcome.Unsure, "nothing is sure to take its place"),
            .. Unchecked(query.WithAllInner.Skip(1), $"not checked without {query.Name}")
                .Where(inner => inner.Query.Name != query.Name),
        ];
    }

    private static List<Finding> Unchecked(IEnumerable<SpiderQuery> queries, string reason) =>
        [.. queries.Select(query => new Finding(query, Outcome.Unchecked, reason))];

    /// <summary>True if at least half of what is read within the matches can still be read.</summary>
    private static bool IsSound(List<Finding> findings) =>
        findings.Count == 1
        || findings.Skip(1).Count(CanBeRead)
            >= Math.Max(1, findings.Skip(1).Count(inner => inner.Outcome != Outcome.Unchecked) / 2.0);

    private static bool CanBeRead(Finding finding) => finding.Outcome is Outcome.Works or Outcome.Repaired;

    private static int Worth(List<Finding> findings) => findings.Count(CanBeRead);

    /// <summary>What a new spider would take for the lines or their link.</summary>
    private static IEnumerable<QuerySource> Usual(SpiderQuery query, Scopes scopes)
    {
        var page = scopes.Now[0].Selector.Page;
        if (query.Role == QueryRole.Lines && scopes.ArePages && page.IsMarkup)
            return ListFinder.In(page).Take(2).Select(ListFinder.QueryFor).OfType<string>().Select(QuerySource.Of);
        if (
            query.DetailLevel is null
            || scopes.ArePages
            || scopes.Items is null
            || query.Source.Kind != QueryKind.Query
        )
            return [];
        var lines = ListFinder.LinesOf(scopes.Now.Select(scope => scope.Selector).Where(line => line.Page == page));
        return
            lines.Count > 1 && MainLink.Of(lines) is { } link && QueryWriter.Write([.. link.Slot.Targets()]) is { } text
            ? [QuerySource.Of(text)]
            : [];
    }

    // If the query was edited since, and reads the same on the old and the new pages, the edit was meant.
    private OldReading Read(SpiderQuery query, Scopes scopes)
    {
        bool ReadsTheSame(Scope scope) =>
            scope.Same is { } same
            && FieldReads.Texts(query, query.Field, same) is [_, ..] old
            && old.SequenceEqual(FieldReads.Texts(query, query.Field, scope.Selector));
        return new(
            query,
            oldSources.TryGetValue(query.Key, out var source)
            && source != query.Source
            && !scopes.Now.Exists(ReadsTheSame)
                ? source
                : query.Source,
            scopes
        );
    }

    private List<Finding> WithInner(Finding finding, OldReading then, Scopes scopes)
    {
        var query = finding.Query;
        var field = finding.Proposal is { } proposal ? query.Field.WithSource(proposal.ToField()) : query.Field;
        var within = Within(then, field, scopes);
        if (query.DetailLevel is not null)
            finding = finding with { Links = [.. scopes.Now.SelectMany(scope => LinksIn(scope, field, then))] };
        if (finding.Proposal is not null && query.Role == QueryRole.Lines)
        {
            var known = within.Now.Count(line => line.IsKnown);
            // With no old pages, only known records show that these are the lines.
            if (scopes.Items is not null && known * 2 < within.Now.Count)
                return [finding, .. Unchecked(query.Inner, "")];
            finding = finding with
            {
                Reason =
                    finding.Reason
                    + (known > 0 ? $"; {known} show the same record as on {date}" : "; the fields can be read in them"),
            };
        }
        return [finding, .. query.Inner.SelectMany(inner => Check(inner, within))];
    }

    private static IEnumerable<DetailLink> LinksIn(Scope scope, Field field, OldReading then)
    {
        var links = FieldReads.Texts(then.Query, field, scope.Selector);
        return scope.Selector is PageSelector
            ? links.Select(link => new DetailLink(scope.Selector.Page, link, null, null))
            : links
                .Take(1)
                .Select(link => new DetailLink(
                    scope.Selector.Page,
                    link,
                    scope.Same is null ? null : then.ValueFor(scope).FirstOrDefault(),
                    scope.Item
                ));
    }

    private static Scopes Within(OldReading then, Field field, Scopes scopes)
    {
        var old = scopes.Then.SelectMany(scope => then.MatchesIn(scope).Take(MaxLinesOfPage)).ToList();
        // A line may be on two of the kept pages.
        var index = new RecordIndex<Selector>([.. old.DistinctBy(line => line.Get())], SameRecord.PartsOf);
        IEnumerable<Scope> Inner(Scope scope)
        {
            var matches = FieldReads.Matches(then.Query, field, scope.Selector).Take(MaxLinesOfPage).ToList();
            if (
                matches is [var only]
                && then.Query.Role == QueryRole.Block
                && (scope.Item is not null || (scope.Same is { } same && then.MatchesIn(same).Count == 1))
            )
                return
                [
                    new(only) { Same = scope.Same is null ? null : then.MatchesIn(scope.Same)[0], Item = scope.Item },
                ];
            return matches.Select(match => new Scope(match)
            {
                Same = index.Find(SameRecord.PartsOf(match)),
                Item = scopes.Items?.Find(SameRecord.PartsOf(match)),
            });
        }
        return new(old, [.. scopes.Now.SelectMany(Inner)]) { Items = scopes.Items };
    }
}
