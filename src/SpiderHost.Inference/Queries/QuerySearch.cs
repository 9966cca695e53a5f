using SpiderHost.Trees;

namespace SpiderHost.Inference.Queries;

/// <summary>
/// Finds queries from the cheapest up. It starts with a step for the wanted elements, and for as long as that matches
/// others too, narrows it with a condition or puts a step for an ancestor or a sibling before it.
/// </summary>
internal sealed class QuerySearch
{
    private const int MaxSteps = 5;
    private const int MaxAncestors = 16;
    private const int MaxSamples = 200;
    private const int MaxTries = 2000;

    // The number of elements that may be tested, which bounds the time on any page.
    private const int MaxTests = 1_000_000;

    private readonly IReadOnlyList<QueryTarget> _targets;
    private readonly bool _mayMatchScope;
    private readonly double _maxCost;
    private readonly List<Place> _wanted;
    private readonly PriorityQueue<Func<Draft?>, (double Cost, int Order)> _queue = new();
    private readonly Dictionary<(PageTree, int), List<QueryStep>> _steps = [];
    private int _order;
    private int _tests;

    public QuerySearch(IReadOnlyList<QueryTarget> targets, bool mayMatchScope, double maxCost)
    {
        (_targets, _mayMatchScope, _maxCost) = (targets, mayMatchScope, maxCost);
        var all = targets
            .SelectMany(target => target.Elements.Select(node => new Place(target.Tree, target.Scope.Node, node)))
            .ToList();
        _wanted = [.. all.Where((_, index) => index % ((all.Count / MaxSamples) + 1) == 0)];
    }

    /// <summary>
    /// Queries that seem to match exactly. Only a sample of a long list is tested, so run them to be sure.
    /// </summary>
    public IEnumerable<(string Text, double Cost)> Run()
    {
        if (_wanted is not [var first, ..])
            yield break;
        foreach (var step in StepsFor(first).Where(step => AllPass(_wanted, step)))
            Add(step.Cost, () => new Draft(step.Text, "", step.Cost, _wanted, Unwanted(step), 1));
        for (var tries = 0; tries < MaxTries && _tests < MaxTests && _queue.TryDequeue(out var next, out _); tries++)
        {
            if (next() is not { } draft)
                continue;
            if (draft.Unwanted.Count == 0 && IsBare(draft))
                Anchor(draft);
            else if (draft.Unwanted.Count == 0)
                yield return (draft.Text, draft.Cost);
            else
                Add(draft.Cost + 2, () => Widen(draft));
        }
    }

    // A bare tr or span may be the only one today, and yet say nothing of what it is.
    private static bool IsBare(Draft draft) =>
        draft is { Length: 1, Wanted: [{ Tree.IsXml: false } first, ..] }
        && !draft.Head.AsSpan().ContainsAny(".#[>")
        && (first.Scope == 0 ? draft.Head is not ("h1" or "main" or "article") : draft.Head is "div" or "span" or "a");

    private void Anchor(Draft draft)
    {
        var own = draft.Wanted[0] is { Scope: > 0 } first
            ? StepsFor(first with { Node = first.Scope }).ConvertAll(step => step.Text)
            : [];
        var anchors = AncestorSteps(draft.Wanted[0])
            .Where(step => !own.Contains(step.Text))
            .Where(step =>
                step.Cost < 4.5 && (step.Text.AsSpan().ContainsAny(".#[") || step.Text is "main" or ['h', _])
            );
        foreach (var step in anchors)
            Prepend(draft, step, ' ', 0.5);
        var cost =
            draft.Cost
            + (
                draft.Head != "a" ? 5
                : draft.Wanted[0].Scope > 0 ? 3.8
                : 8
            );
        _queue.Enqueue(() => draft with { Length = 2, Cost = cost }, (cost, _order++));
    }

    private void Add(double cost, Func<Draft?> make)
    {
        if (cost <= _maxCost)
            _queue.Enqueue(make, (cost, _order++));
    }

    private List<Place> Unwanted(QueryStep step)
    {
        var found = new List<Place>();
        foreach (var target in _targets)
        {
            var (tree, scope, wanted) = (target.Tree, target.Scope.Node, target.Elements.ToHashSet());
            _tests += (tree.End(scope) - scope) / 8;
            for (var node = _mayMatchScope ? scope : scope + 1; node < tree.End(scope); node++)
            {
                if (
                    tree.Name(node) is not null
                    && step.Matches(tree, node)
                    && !wanted.Contains(node)
                    && target.Tolerates?.Invoke(node) != true
                )
                    found.Add(new(tree, scope, node));
            }
        }
        return found;
    }

    /// <summary>Queues every longer query that this one can become.</summary>
    private Draft? Widen(Draft draft)
    {
        var (sample, other) = (draft.Wanted[0], draft.Unwanted[0]);
        var conditions = QuerySteps
            .Marks(sample.Tree, sample.Node)
            .Concat(QuerySteps.Unlike(other.Tree, other.Node))
            .Concat(QuerySteps.Positions(sample.Tree, sample.Node))
            .Concat(draft.Length <= 2 ? QuerySteps.Contents(sample.Tree, sample.Node) : []);
        foreach (var condition in conditions)
            Add(draft.Cost + condition.Cost, () => Narrow(draft, condition));
        if (draft.Length == MaxSteps)
            return null;

        if (
            sample.Scope > 0
            && draft.Wanted.TrueForAll(place => place.IsChildOfScope)
            && !draft.Unwanted.Exists(place => place.IsChildOfScope)
        )
            Add(draft.Cost + 3, () => draft with { Head = $"> {draft.Head}", Cost = draft.Cost + 3, Unwanted = [] });
        foreach (var step in AncestorSteps(sample))
            Prepend(draft, step, ' ', 0.5);
        foreach (var step in Neighbours(sample, '>').SelectMany(StepsFor))
            Prepend(draft, step, '>', 1);
        foreach (var step in Neighbours(sample, '+').SelectMany(StepsFor))
            Prepend(draft, step, '+', 4);
        return null;
    }

    private Draft? Narrow(Draft draft, QueryStep condition)
    {
        if (!AllPass(draft.Wanted, condition))
            return null;
        _tests += draft.Unwanted.Count * condition.Effort;
        var left = draft.Unwanted.FindAll(place => condition.Matches(place.Tree, place.Node));
        return left.Count < draft.Unwanted.Count
            ? draft with
            {
                Head = draft.Head + condition.Text,
                Cost = draft.Cost + condition.Cost,
                Unwanted = left,
            }
            : null;
    }

    private void Prepend(Draft draft, QueryStep step, char combinator, double extraCost)
    {
        var cost = draft.Cost + step.Cost + extraCost;
        Add(cost, () =>
        {
            var wanted = Move(draft.Wanted, step, combinator, needsAll: true);
            if (wanted.Count < draft.Wanted.Count)
                return null;
            var left = Move(draft.Unwanted, step, combinator, needsAll: false);
            // A parent that rules out nothing may yet do so with a condition.
            return left.Count < Math.Max(1, draft.Unwanted.Count) || combinator == '>'
                ? new Draft(
                    step.Text,
                    (combinator == ' ' ? " " : $" {combinator} ") + draft.Text,
                    cost,
                    wanted,
                    left,
                    draft.Length + 1
                )
                : null;
        });
    }

    private List<Place> Move(List<Place> places, QueryStep step, char combinator, bool needsAll)
    {
        var moved = new List<Place>();
        foreach (var place in places)
        {
            var node = Toward(place, place.Node, combinator);
            for (_tests++; node != PageTree.None && !step.Matches(place.Tree, node); _tests++)
                node = combinator == ' ' ? Toward(place, node, combinator) : PageTree.None;
            if (node != PageTree.None)
                moved.Add(place with { Node = node });
            else if (needsAll)
                break;
        }
        return moved;
    }

    // The nearer an ancestor is, the more it says about the element.
    private IEnumerable<QueryStep> AncestorSteps(Place place) =>
        Neighbours(place, ' ')
            .SelectMany(
                (ancestor, distance) =>
                    StepsFor(ancestor).Select(step => step with { Cost = step.Cost + (0.15 * distance) })
            )
            .DistinctBy(step => step.Text);

    private IEnumerable<Place> Neighbours(Place place, char combinator)
    {
        var node = place.Node;
        for (
            var count = combinator == ' ' ? MaxAncestors : 1;
            count > 0 && (node = Toward(place, node, combinator)) != PageTree.None;
            count--
        )
            yield return place with
            {
                Node = node,
            };
    }

    /// <summary>The parent, or for + the sibling before, unless that is outside the scope.</summary>
    private int Toward(Place place, int node, char combinator)
    {
        var next = combinator == '+' ? place.Tree.PreviousElement(node) : place.Tree.Parent(node);
        return next > place.Scope || (next == place.Scope && next > 0 && _mayMatchScope) ? next : PageTree.None;
    }

    private List<QueryStep> StepsFor(Place place)
    {
        if (!_steps.TryGetValue((place.Tree, place.Node), out var steps))
            _steps[(place.Tree, place.Node)] = steps = [.. QuerySteps.For(place.Tree, place.Node)];
        return steps;
    }

    private bool AllPass(List<Place> places, QueryStep step) =>
        places.TrueForAll(place => (_tests += step.Effort) > 0 && step.Matches(place.Tree, place.Node));

    private readonly record struct Place(PageTree Tree, int Scope, int Node)
    {
        public bool IsChildOfScope => Tree.Parent(Node) == Scope;
    }

    /// <summary>
    /// A query in the making. Its places are those of the elements that its first step, the head, matches.
    /// </summary>
    private sealed record Draft(
        string Head,
        string Tail,
        double Cost,
        List<Place> Wanted,
        List<Place> Unwanted,
        int Length
    )
    {
        public string Text => Head + Tail;
    }
}
