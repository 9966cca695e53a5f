using SpiderHost.Items;
using SpiderHost.Text;

namespace SpiderHost.Engine.Checks;

/// <summary>
/// How two runs' items differ, whatever their order. An item that changed is paired with its nearest old one.
/// </summary>
internal static class ItemDiff
{
    // Pairing compares each item with these many others at most.
    private const int PairingWindow = 200;

    public static List<string> Between(IReadOnlyList<Item> before, IReadOnlyList<Item> after)
    {
        var (gone, added) = (Without(before, after), Without(after, before));
        var lines = new List<string>();
        foreach (var (number, item) in added)
        {
            var nearest = gone.Take(PairingWindow)
                .Select(old =>
                    (Old: old, Same: item.Count - Changes(old.Item, item).Count() + (old.Number == number ? 0.5 : 0))
                )
                .Where(pair => pair.Same > 0 || pair.Old.Number == number)
                .OrderByDescending(pair => pair.Same)
                .Select(pair => pair.Old)
                .FirstOrDefault();
            if (nearest.Item is null)
            {
                lines.Add($"+ item {number}: {Show(item)}");
                continue;
            }
            gone.Remove(nearest);
            var changes = Changes(nearest.Item, item).DefaultIfEmpty("its fields are in another order");
            lines.Add($"~ item {number}: {string.Join("; ", changes)}");
        }
        return [.. lines, .. gone.Select(old => $"- item {old.Number}: {Show(old.Item)}")];
    }

    private static List<(int Number, Item Item)> Without(IReadOnlyList<Item> items, IReadOnlyList<Item> others)
    {
        var left = others.CountBy(item => item.ToString()).ToDictionary();
        return
        [
            .. items
                .Select((item, index) => (index + 1, item))
                .Where(each => each.item.ToString() is var json && (left[json] = left.GetValueOrDefault(json) - 1) < 0),
        ];
    }

    private static IEnumerable<string> Changes(Item old, Item now)
    {
        static string ValueIn(Item item, string name) =>
            item.ContainsKey(name) ? PlainJson.ToText(item[name]) : "(absent)";
        return old
            .Keys.Union(now.Keys)
            .Where(name => ValueIn(old, name) != ValueIn(now, name))
            .Select(name =>
                $"{name}: {Spelling.Shorten(ValueIn(old, name), 200)} -> {Spelling.Shorten(ValueIn(now, name), 200)}"
            );
    }

    private static string Show(Item item) => Spelling.Shorten(item.ToString(), 300);
}
