using SpiderHost.Trees;

namespace SpiderHost.Inference.Queries;

/// <summary>A part of a CSS query between combinators, or a condition that can be added to one.</summary>
/// <param name="Text">As it is written.</param>
/// <param name="Cost">How likely it is to break when the site changes. A meaningful class costs about 3.</param>
/// <param name="Matches">Whether an element passes it.</param>
internal sealed record QueryStep(string Text, double Cost, Func<PageTree, int, bool> Matches)
{
    /// <summary>About how many nodes it looks at to test one.</summary>
    public int Effort { get; init; } = 1;

    public QueryStep And(QueryStep other) =>
        new(Text + other.Text, Cost + other.Cost, (tree, node) => Matches(tree, node) && other.Matches(tree, node));
}
