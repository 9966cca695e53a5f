using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Selectors;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Paging;

/// <summary>
/// Writes the ways to a next page. A pager changes from page to page, so a query must name what makes its link the
/// next one, and not just any feature that only this link has today.
/// </summary>
internal static class NextQueries
{
    private const int MaxLinks = 6;

    /// <summary>From the most lasting down. Each leads only to that page.</summary>
    public static IEnumerable<PagingDraft> For(Response page, NextPage next)
    {
        var root = new NodeSelector(page, page.Tree, 0);
        var links = next.Links.Take(MaxLinks).ToList();
        IEnumerable<PagingDraft> Working(Func<NextLink, IEnumerable<string>> write) =>
            links
                .SelectMany(link =>
                    write(link).Where(query => QueryWriter.IsRight(query, [TargetFor(link.Element)])).Take(2)
                )
                .Select(PagingDraft.Link);
        QueryTarget TargetFor(int link) =>
            new(root, [link]) { Tolerates = other => NextLinkFinder.TargetOf(root.At(other)) == next.Target };

        return Working(link => Scoped(page.Tree, link.Element, ByName(page.Tree, link.Element)))
            .Concat(Working(link => link.Pager is null ? ByLabel(page.Tree, link.Element) : []))
            .Concat(
                Working(link =>
                    link.Pager is { Current: not PageTree.None } pager ? AfterCurrent(page.Tree, pager) : []
                )
            )
            .Concat(links.Select(link => CounterFor(page, link)).OfType<PagingDraft>())
            .Concat(Working(link => QueryWriter.Candidates([TargetFor(link.Element)]).Select(query => query.Text)))
            .Distinct();
    }

    /// <summary>A counter, if putting the link's number into the page's URL gives the link.</summary>
    private static PagingDraft? CounterFor(Response page, NextLink link)
    {
        if (link.Step is not { To: > 0 and < int.MaxValue } step || step.IsBack)
            return null;
        var first = (int)(
            step.From
            ?? (
                step.IsOffset
                    ? step.To % 5 == 1
                        ? 1
                        : 0
                    : step.To - 1
            )
        );
        var number = $"{step.To}";
        var places = Enumerable
            .Range(0, link.Target.Length)
            .Where(at => link.Target.AsSpan(at).StartsWith(number) && at > link.Target.IndexOf('/', "https://".Length))
            .Select(at => $"{link.Target[..at]}{{n}}{link.Target[(at + number.Length)..]}")
            .Reverse();
        return places
            .Select(place => place[place.IndexOf('/', "https://".Length)..])
            .Prepend(step.Key)
            .Where(place => place.Length > 0 && step.To > first && !place.Replace("{n}", "").Contains('{'))
            .Select(place => new PagingDraft
            {
                Counter = new(place, step.From is null ? first : 1, (int)step.To - first),
            })
            .FirstOrDefault(paging =>
                new Reading(new SiteDraft { Paging = paging }, page).NextRequests.FirstOrDefault()?.Url == link.Target
            );
    }

    /// <summary>By a rel, class, id or label that says "next", on the link, around it or within it.</summary>
    private static IEnumerable<string> ByName(PageTree tree, int link)
    {
        var name = tree.Name(link);
        if (tree.Attribute(link, "rel") is { } rel && rel.Split(' ').Contains("next"))
            yield return rel == "next" ? $"{name}[rel=next]" : $"{name}[rel~=next]";
        foreach (var mark in NextMarks(tree, link))
            yield return mark[0] == '#' ? mark : name + mark;
        foreach (var attribute in (string[])["aria-label", "title"])
        {
            if (tree.Attribute(link, attribute) is { } label && PagerWords.IsNext(label) && !label.Any(char.IsDigit))
                yield return $"{name}[{attribute}={CssText.Value(label)}]";
        }
        foreach (var outer in Ancestors(tree, link).Take(2).Where(node => Outline.Of(tree).Links(node) == 1))
        {
            foreach (var mark in NextMarks(tree, outer))
                yield return $"{QuerySteps.Named(tree, outer).Text}{mark} a";
        }
        for (var inner = link + 1; inner < Math.Min(tree.End(link), link + 8); inner++)
        {
            foreach (var mark in tree.Name(inner) is null ? [] : NextMarks(tree, inner))
                yield return $"a:has({mark})";
        }
    }

    private static IEnumerable<string> NextMarks(PageTree tree, int element) =>
        QuerySteps
            .Marks(tree, element)
            .Select(mark => mark.Text)
            .Where(mark => PagerWords.NamesNext(string.Join(' ', ClassNames.Words(mark))));

    /// <summary>By what the link shows: its words, its arrow or its image.</summary>
    private static IEnumerable<string> ByLabel(PageTree tree, int link)
    {
        var text = ReadableText.Of(tree, link);
        var image = tree.NextNamed("img", link, tree.End(link));
        if (text.Length == 0 && image != PageTree.None)
        {
            List<string> queries = [];
            if (tree.Attribute(image, "alt") is { Length: > 0 and < 40 } alt)
                queries.Add($"a:has(img[alt={CssText.Value(alt)}])");
            if (tree.Attribute(image, "src")?.Split('/')[^1] is { Length: > 0 and < 60 } file)
                queries.Add($"a:has(img[src$={CssText.Quoted(file)}])");
            return Scoped(tree, link, queries);
        }
        // A number, as in "Next 20", may be another on the last page but one.
        var words = text.Split([.. "0123456789"]).MaxBy(part => part.Length)!.Trim();
        if (words.Any(char.IsLetter))
        {
            var word = tree.StringValue(link).Contains(words, StringComparison.Ordinal)
                ? words
                : words.Split(' ').MaxBy(part => part.Length)!;
            var plain = word.Trim([.. word.Where(each => !char.IsLetter(each))]);
            return Scoped(tree, link, [$"a:contains({CssText.Quoted(plain)})", $"a:contains({CssText.Quoted(word)})"])
                .Concat(Exactly(tree, link, text));
        }
        return words.Length == 0 ? [] : Exactly(tree, link, text);
    }

    // CSS cannot tell ">" from ">>".
    private static IEnumerable<string> Exactly(PageTree tree, int link, string text)
    {
        if (text.AsSpan().ContainsAny("'{}"))
            return [];
        var test = tree.StringValue(link).Contains('\u00a0')
            ? $"normalize-space(translate(., '\u00a0', ' ')) = '{text}'"
            : $"normalize-space() = '{text}'";
        return Ancestors(tree, link)
            .Take(4)
            .SelectMany(node => Outline.Of(tree).Classes(node))
            .Where(name => CssText.IsPlainName(name) && ClassNames.KindOf(name) == NameKind.Meaningful)
            .OrderBy(name => !PagerWords.NamesPager(name.ToLowerInvariant()))
            .Select(name => $"//*[has-class('{name}')]//a[{test}]")
            .Append($"//a[{test}]");
    }

    /// <summary>The link that comes after the current page's number.</summary>
    private static IEnumerable<string> AfterCurrent(PageTree tree, NumberedPager pager)
    {
        var link = pager.Following;
        var own = Ancestors(tree, pager.Current).TakeWhile(node => link < node || link >= tree.End(node)).ToList();
        if (
            own.Count == 0
            || tree.NextElement(own[^1]) is not (not PageTree.None and var sibling)
            || link < sibling
            || link >= tree.End(sibling)
        )
            return [];
        var (outer, after) = (own[^1], sibling == link ? "a" : $"{QuerySteps.Named(tree, sibling).Text} a");
        var name = QuerySteps.Named(tree, outer).Text;
        IEnumerable<QueryStep> OnlyHere(int element) =>
            QuerySteps
                .Marks(tree, element)
                .Append(QuerySteps.Attribute("aria-current", "=", "page", 0, value => value == "page"))
                .Where(mark =>
                    mark.Matches(tree, element)
                    && !mark.Text.Contains("first")
                    && !mark.Text.Any(char.IsDigit)
                    && !Enumerable.Range(sibling, tree.End(sibling) - sibling).Any(node => mark.Matches(tree, node))
                );

        var current = OnlyHere(outer)
            .Select(mark => name + mark.Text)
            .Concat(own.SkipLast(1).SelectMany(OnlyHere).Select(mark => $"{name}:has({mark.Text})"))
            .Append(
                name == "a" ? "a:not([href])"
                : sibling == link ? name
                : $"{name}:not(:has(a))"
            );
        return Scoped(tree, outer, [.. current.Select(step => $"{step} + {after}")], isAlways: true);
    }

    /// <summary>The queries as they are, and within each named element around the link.</summary>
    private static IEnumerable<string> Scoped(
        PageTree tree,
        int link,
        IEnumerable<string> queries,
        bool isAlways = false
    )
    {
        var anchors = Ancestors(tree, link)
            .Take(6)
            .SelectMany(node => QuerySteps.For(tree, node))
            .Where(step => step.Cost < 4 && step.Text.AsSpan().ContainsAny(".#["))
            .OrderBy(step => !PagerWords.NamesPager(step.Text.ToLowerInvariant()))
            .Take(6)
            .Select(step => $"{step.Text} ")
            .ToList();
        // Words such as "Next" may turn up in a line's title on another page.
        return queries.SelectMany(query =>
            (isAlways || query.Contains(':') ? anchors.Append("") : anchors.Prepend("")).Select(anchor =>
                anchor + query
            )
        );
    }

    private static IEnumerable<int> Ancestors(PageTree tree, int node)
    {
        while ((node = tree.Parent(node)) > 0)
            yield return node;
    }
}
