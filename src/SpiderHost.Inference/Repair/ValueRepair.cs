using SpiderHost.Inference.Markup;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>Decides whether one query still reads what it did, and if not, what could take its place.</summary>
internal sealed class ValueRepair(OldReading then, Scopes scopes, string date)
{
    private const double MinScore = 5.3;

    // By how much the best values must lead any others, and those that the query matches today.
    private const double MinLead = 0.4;
    private const double MinLeadOverCurrent = 2;
    private const int MaxGroupsWritten = 4;

    private SpiderQuery Query => then.Query;

    private ValueSearch Search => field ??= new(then, scopes);

    private List<Rating> Ranking => field ??= Search.Rank();

    private bool IsJson =>
        then.Field.Source!.Texts[0].TrimStart() is ['$', ..] || JsonValues.RootOf(scopes.Now[0].Selector) is not null;

    private string Unit => scopes.ArePages ? "page" : "line";

    /// <summary>The finding, and after a repair, those for the next best proposals.</summary>
    public IEnumerable<Finding> Run()
    {
        var share = ShareFilled(Query.Field);
        var known = scopes.Now.FindAll(scope => scope.IsKnown && then.ValueFor(scope).Count > 0);
        var isFilled = share > 0.6 * then.Share;
        if (isFilled && known.Count > 0 && known.Share(scope => IsSame(Query.Field, scope)) > 0.7)
            return [new(Query, Outcome.Works)];
        if (IsJson)
            return InJson(isFilled, known);
        if (!isFilled)
            return Proposals().DefaultIfEmpty(GiveUp(share));
        return JudgeMatches(known.Count);
    }

    /// <summary>A finding for a proposal, with the evidence from all pages. Null if it does not hold on them.</summary>
    public Finding? Check(QuerySource source, string otherEvidence)
    {
        var field = Query.Field.WithSource(source.ToField());
        if (source == Query.Source || ShareFilled(field) <= 0.7 * then.Share)
            return null;
        var values = scopes.Now.ConvertAll(scope => FieldReads.Texts(Query, field, scope.Selector));
        var known = scopes.Now.FindAll(scope => scope.IsKnown && then.ValueFor(scope).Count > 0);
        var same = known.Count(scope => IsSame(field, scope));
        string Of(int count, int all) => $"{count} of {all} {Unit}{(all == 1 ? "" : "s")}";
        var reason =
            Query.Role == QueryRole.Value || Query.Inner.Count == 0
                ? same * 2 > known.Count
                    ? $"gives the same value as on {date} for {Of(same, known.Count)}"
                    : $"gives a value for {Of(values.Count(texts => texts.Count > 0), values.Count)}; {otherEvidence}"
                : $"matches {scopes.Now.Sum(scope => FieldReads.Matches(Query, field, scope.Selector).Count)} on "
                    + $"{Of(values.Count(texts => texts.Count > 0), values.Count)}";
        return new(Query, Outcome.Repaired, reason)
        {
            Proposal = source,
            Sample = values.Find(texts => texts.Count > 0) ?? [],
        };
    }

    private static string Describe(Rating rating)
    {
        (bool Holds, string What)[] evidence =
        [
            (rating.Same >= 0.4, "the old values in part"),
            (rating.Structured >= 0.4, "the page's structured data"),
            (rating.Label >= 0.5, "its label"),
            (rating.Name >= 0.4, "the names in its markup"),
            (rating.Shape >= 0.5, "the shape of the old values"),
        ];
        var holding = evidence.Where(each => each.Holds).Select(each => each.What).DefaultIfEmpty("its position");
        return $"found by {string.Join(", ", holding)}";
    }

    private static bool HaveSameValues(Rating one, Rating other) =>
        one.Values.Select(value => value.Key).SequenceEqual(other.Values.Select(value => value.Key));

    /// <summary>True for values that are neither those of the other, nor within or around them.</summary>
    private static bool AreApart(Rating one, Rating other)
    {
        var (some, others) = (one.Values.Spread(8), other.Values.Take(2000).ToList());
        return !some.Exists(value =>
                others.Exists(each =>
                    each.Overlaps(value) || (each.ScopeIndex == value.ScopeIndex && each.Key == value.Key)
                )
            ) && !other.Values.Spread(8).Exists(value => one.Values.Take(2000).Any(value.Overlaps));
    }

    private double ShareFilled(Field field) =>
        scopes.Now.Share(scope =>
            FieldReads.Texts(Query, field, scope.Selector).Count > 0
            || (
                then.Reader.ReadsLinks
                && Query.Path.Count == 0
                && FieldReads.Matches(Query, field, scope.Selector).Count > 0
            )
        );

    private bool IsSame(Field field, Scope scope) =>
        FieldReads
            .Texts(Query, field, scope.Selector)
            .Select(ValueText.Key)
            .SequenceEqual(then.ValueFor(scope).Select(ValueText.Key));

    /// <summary>For a query that still finds something, though not what it did.</summary>
    private IEnumerable<Finding> JudgeMatches(int knownCount)
    {
        Finding[] works = [new(Query, Outcome.Works)];
        var matched = Search.Select(scope => FieldReads.Matches(Query, Query.Field, scope));
        if (matched.Values.Count == 0)
            return works;
        var current = Search.Rate(matched);
        var hasOldMarkup =
            scopes.Items is not null || matched.Values.Spread(40).Share(Search.Field.HadSignatureOf) >= 0.7;
        if (hasOldMarkup && (knownCount == 0 || current?.Same > 0.8))
            return works;

        // In the same markup, only the old values themselves can show a shift, and one value may move by chance.
        var isBeaten =
            Ranking is [var best, ..]
            && (current is null || !HaveSameValues(best, current))
            && (
                hasOldMarkup
                    ? best.Same >= 0.9
                        && best.Same >= (current?.Same ?? 0) + 0.2
                        && Search.AreOldValuesTelling
                        && (best.Values.Count > 1 || current?.Shape < 0.4 || (best.Label > 0.7 && current?.Label < 0.5))
                    : best.Score >= (current?.Score ?? 0) + MinLeadOverCurrent
            );
        var isUnlike = current is null
            ? !hasOldMarkup
            : current.Same < 0.3 && current.Shape < (hasOldMarkup ? 0.1 : 0.25) && Query.Inner.Count == 0;
        var otherwise = isUnlike
            ? new(
                Query,
                Outcome.Unsure,
                $"now matches something else, such as {Quote(matched.Values[0].Text)}, "
                    + "and nothing is sure to be the field"
            )
            : works[0];
        return isBeaten ? Proposals().DefaultIfEmpty(otherwise) : [otherwise];
    }

    private static string Quote(string text) => Items.PlainJson.ToText(Text.Spelling.Shorten(text, 50));

    private IEnumerable<Finding> Proposals()
    {
        if (Query.Inner.Count > 0)
            return Ranking
                .Where(rating => rating.Score > 1)
                .Take(MaxGroupsWritten)
                .Select(rating => Write([rating]))
                .OfType<Finding>();
        if (Ranking is not [var best, ..] || !IsConvincing(best) || RivalOf(best) is not null)
            return [];
        // Of several elements that give the same values, the one with the most lasting query is taken.
        var alike = Ranking
            .TakeWhile(other => other.Score > best.Score - 1.5)
            .Where(other => HaveSameValues(best, other))
            .Take(MaxGroupsWritten);
        return Write(alike) is { } finding ? [finding] : [];
    }

    private Finding? Write(IEnumerable<Rating> ratings) =>
        ratings
            .SelectMany(rating =>
                SourceWriter
                    .For(Query, Search, rating.Group)
                    .Select(each => (each.Source, Cost: each.Cost - (2 * rating.Score), Rating: rating))
            )
            .OrderBy(each => each.Cost)
            .Select(each => Check(each.Source, Describe(each.Rating)))
            .FirstOrDefault(finding => finding is not null);

    private bool IsConvincing(Rating best)
    {
        if (best.Score < MinScore)
            return false;
        if (Search.AreOldValuesTelling && (best.Same >= 0.8 || (best.Same >= 0.5 && best.Shape >= 0.5)))
            return true;
        if (best.Shape < 0.4 && best.Structured < 0.7)
            return false;
        // A text does not change while all around it stays. A figure may, but then the page must name it.
        if (scopes.Items is not null || then.AreNeighboursKept())
            return best.Same >= 0.3
                || (
                    best.Shape >= 0.5
                    && (Search.Field.IsFigure || then.Reader.ReadsLinks || best.Label >= 0.7 || best.Structured >= 0.8)
                    && (best.Name >= 0.5 || best.Label >= 0.7 || best.Structured >= 0.8)
                );
        return true;
    }

    private Rating? RivalOf(Rating best) =>
        Ranking
            .Skip(1)
            .TakeWhile(other => other.Score > best.Score - MinLead)
            .Take(50)
            .FirstOrDefault(other => AreApart(best, other));

    private Finding GiveUp(double share)
    {
        if (Query.Field.IsOptional || then.Share < 0.5)
            return new(
                Query,
                Outcome.Unchecked,
                "finds little or nothing now, but "
                    + (Query.Field.IsOptional ? "it is optional" : $"most {Unit}s lacked it before too")
            );
        if (Query.Inner.Count == 0 && !IsJson && Ranking is [var best, ..] && IsConvincing(best))
            return new(
                Query,
                Outcome.Unsure,
                RivalOf(best) is { } rival
                    ? $"could be {Quote(best.Values[0].Text)} or {Quote(rival.Values[0].Text)}, so nothing is proposed"
                    : $"seems to be {Quote(best.Values[0].Text)}, "
                        + $"but no query with the same modifiers reads that on every {Unit}"
            );
        if (share > 0)
            return new(
                Query,
                Outcome.Unsure,
                $"now gives a value for only {share:P0} of the {Unit}s, and nothing else is sure to be the field"
            );
        if (
            scopes.Now.Exists(scope =>
                FieldReads.Matches(Query, Query.Field, scope.Selector).Exists(match => match.Text().Length > 0)
            )
        )
            return new(Query, Outcome.Unsure, "still matches, but its modifiers make no value of that");
        return new(
            Query,
            Outcome.Gone,
            scopes.Now.Exists(scope => scope.IsKnown)
                ? "no longer on the page"
                : "no longer on the page, or too unlike its old values to be recognised"
        );
    }

    private IEnumerable<Finding> InJson(bool isFilled, List<Scope> known)
    {
        var found = isFilled && (Query.Inner.Count > 0 || known.Count < 2) ? [] : JsonValues.Find(then, scopes);
        if (Query.Inner.Count == 0)
        {
            var isTelling =
                known.SelectMany(then.ValueFor).Distinct().Sum(text => text.Length) >= 6
                && known.SelectMany(then.ValueFor).Any(text => text is not ("true" or "false"));
            // Two keys with the old values are as good as each other.
            found = found is [{ Agreement: > 0.7 } best, ..] && isTelling ? [best] : [];
        }
        return found
            .Take(MaxGroupsWritten * 2)
            .Select(each => Check(each.Source, ""))
            .OfType<Finding>()
            .DefaultIfEmpty(isFilled ? new(Query, Outcome.Works) : GiveUp(ShareFilled(Query.Field)));
    }
}
