using SpiderHost.Trees;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// What stood beside a field on the old pages. Whatever is still there is not the field in a new place.
/// </summary>
internal sealed class OtherValues
{
    private readonly HashSet<string> _keys = [];
    private readonly HashSet<string> _signatures = [];
    private readonly Dictionary<string, int> _counts = [];

    /// <param name="all">Every value of a page or line.</param>
    /// <param name="own">The field's among them.</param>
    public void Add(IEnumerable<PageValue> all, List<PageValue> own)
    {
        var (elements, keys) = (
            own.Select(value => value.Element).ToHashSet(),
            own.Select(value => value.Key).ToHashSet()
        );
        var around = own.SelectMany(value => Ancestors(value.Tree, value.Element)).ToHashSet();
        foreach (var value in all)
        {
            _counts[value.Signature] = _counts.GetValueOrDefault(value.Signature) + 1;
            if (
                Ancestors(value.Tree, value.Element).Any(elements.Contains)
                || (around.Contains(value.Element) && keys.Contains(value.Key))
            )
                continue;
            _keys.Add(KeyOf(value));
            _signatures.Add(value.Signature);
        }
    }

    public bool HadTextOf(PageValue value) => _keys.Contains(KeyOf(value));

    public bool HadSignatureOf(PageValue value) => _signatures.Contains(value.Signature);

    public bool IsNewMarkup(PageValue value) => !_counts.ContainsKey(value.Signature);

    /// <summary>How many values of the old pages had a signature, the field's included.</summary>
    public int CountOf(string signature) => _counts.GetValueOrDefault(signature);

    // A short text may stand anywhere by chance.
    private static string KeyOf(PageValue value) => value.Key.Length < 5 ? $"{value.Key} {value.Signature}" : value.Key;

    private static IEnumerable<int> Ancestors(PageTree tree, int node)
    {
        for (; node > 0; node = tree.Parent(node))
            yield return node;
    }
}
