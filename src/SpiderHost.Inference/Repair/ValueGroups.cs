using SpiderHost.Inference.Markup;
using SpiderHost.Inference.Queries;
using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>Every set of values that one simple query could match, over all the pages or lines at once.</summary>
internal static class ValueGroups
{
    private const int MaxAncestors = 6;
    private const int MaxMarks = 4;
    private const int MaxMemberships = 1_500_000;

    public static List<ValueGroup> Of(IEnumerable<PageValue> values)
    {
        var groups = new Dictionary<Key, List<PageValue>>();
        var (marks, places, memberships) = (
            new Dictionary<(PageTree, int), string[]>(),
            new Dictionary<(PageTree, int, int), int>(),
            0
        );
        foreach (var value in values.TakeWhile(_ => memberships < MaxMemberships))
        {
            foreach (var key in KeysOf(value))
            {
                var group = groups.TryGetValue(key, out var known) ? known : groups[key] = [];
                if (group.Count == 0 || group[^1] != value)
                    group.Add(value);
                memberships++;
            }
        }
        return
        [
            .. groups
                .GroupBy(group =>
                    (group.Value.Count, group.Value[0], group.Value[^1], group.Value.Sum(value => (long)value.Element))
                )
                .Select(same => new ValueGroup(
                    same.First().Value,
                    same.Select(group => group.Key)
                        .Where(key => key.Place == 0 && key.Step.Length > 0)
                        .Select(key => key.Anchor + key.Path + key.Step)
                        .Take(30)
                )),
        ];

        IEnumerable<Key> KeysOf(PageValue value)
        {
            var (tree, scope, name) = (value.Tree, value.Scope.Node, QuerySteps.Named(value.Tree, value.Element).Text);
            var own = MarksOf(tree, value.Element).Append(name).ToList();
            yield return new("", "", "", value.Suffix, PlaceOf(tree, value.Element, scope));
            yield return new(value.Signature, "", "", value.Suffix);
            if (value.Label.Length > 0)
                yield return new(value.Label, name, "", value.Suffix);
            foreach (var step in own)
                yield return new("", "", step, value.Suffix);
            var (path, ancestor) = (" > ", tree.Parent(value.Element));
            for (
                var distance = 0;
                distance < MaxAncestors && ancestor > 0 && ancestor >= scope;
                distance++, ancestor = tree.Parent(ancestor)
            )
            {
                foreach (var step in own)
                {
                    yield return new("", path, step, value.Suffix, PlaceOf(tree, ancestor, scope));
                    foreach (var anchor in MarksOf(tree, ancestor).Where(_ => step == name || distance < 3))
                        yield return new(anchor, " ", step, value.Suffix);
                }
                foreach (var anchor in MarksOf(tree, ancestor))
                    yield return new(anchor, path, name, value.Suffix);
                yield return new("", " ", name, value.Suffix, PlaceOf(tree, ancestor, scope));
                // The same place in each row of a list, as a column is.
                if (distance < 4)
                    yield return new(
                        name,
                        path,
                        "",
                        value.Suffix,
                        HashCode.Combine(
                            PlaceOf(tree, value.Element, ancestor),
                            PlaceOf(tree, tree.Parent(ancestor), scope)
                        )
                    );
                path = $" > {QuerySteps.Named(tree, ancestor).Text}{path}";
            }
        }

        string[] MarksOf(PageTree tree, int element) =>
            marks.TryGetValue((tree, element), out var known)
                ? known
                : marks[(tree, element)] = [
                    .. QuerySteps
                        .Marks(tree, element)
                        .Where(mark => mark.Cost < 6)
                        .OrderBy(mark => mark.Cost)
                        .Select(mark => mark.Text)
                        .Concat(Outline.Of(tree).Classes(element).Where(CssText.IsPlainName).Select(each => $".{each}"))
                        .Distinct()
                        .Take(MaxMarks)
                        .Select(mark => QuerySteps.Named(tree, element).Text + mark),
                ];

        // A hash of the positions that lead from an ancestor to an element.
        int PlaceOf(PageTree tree, int element, int from)
        {
            if (element <= from)
                return 1;
            if (!places.TryGetValue((tree, element, from), out var place))
            {
                var (parent, counts) = (tree.Parent(element), new Dictionary<string, int>());
                var above = PlaceOf(tree, parent, from);
                foreach (var child in tree.ChildElements(parent))
                    places[(tree, child, from)] = HashCode.Combine(
                        above,
                        tree.Name(child),
                        counts[tree.Name(child)!] = counts.GetValueOrDefault(tree.Name(child)!) + 1
                    );
                place = places[(tree, element, from)];
            }
            return place;
        }
    }

    /// <summary>With a step and no place, its first three parts make a CSS query.</summary>
    private readonly record struct Key(string Anchor, string Path, string Step, string Suffix, int Place = 0);
}

/// <summary>Values in document order, scope by scope, and some queries that may match just their elements.</summary>
internal sealed record ValueGroup(List<PageValue> Values, IEnumerable<string> Queries)
{
    /// <summary>They are what the spider's own query matches.</summary>
    public bool IsCurrent { get; init; }
}
