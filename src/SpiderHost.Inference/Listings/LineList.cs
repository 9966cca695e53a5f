using SpiderHost.Inference.Markup;
using SpiderHost.Sites.Tables;
using SpiderHost.Urls;

namespace SpiderHost.Inference.Listings;

/// <summary>Some alike blocks of a page, and how much they look like its main list.</summary>
internal sealed class LineList
{
    private const int MaxSamples = 40;

    private LineList(List<Block> lines, List<int> odd) => (Lines, Odd) = (lines, odd);

    public List<Block> Lines { get; }

    /// <summary>Elements that stand among the lines and are not like them, such as titles and adverts.</summary>
    public List<int> Odd { get; }
    public double Score { get; private set; }

    /// <summary>How many places for a value most lines have.</summary>
    public int Places { get; private set; }

    /// <summary>The share of lines that have a link which no other has.</summary>
    public double Linked { get; private set; }

    /// <summary>
    /// The share of lines in which such a link stands by itself and stays on the site, as a title does.
    /// </summary>
    public double Titled { get; private set; }
    public double Weight { get; private set; }

    /// <summary>The query for the lines once it has been written, or empty if there is none.</summary>
    public string? Query { get; set; }
    public int Text => Lines.Sum(line => line.Parts.Sum(Outline.Of(line.Tree).Text));

    /// <summary>Null if the blocks have too little in common.</summary>
    public static LineList? Of(List<Block> blocks)
    {
        var paths = new Dictionary<(int, string), int>();
        var known = new Dictionary<Block, LineShape>();
        LineShape ShapeOf(Block block) =>
            known.TryGetValue(block, out var shape) ? shape : known[block] = new(block, paths);

        var rows = blocks.FindAll(block => !TableColumns.IsHeadingRow(block.Head, []));
        var samples = rows.Spread(MaxSamples).ConvertAll(ShapeOf);
        var usual = samples
            .SelectMany(shape => shape.Places)
            .CountBy(place => place)
            .Where(place => place.Value * 2 > samples.Count)
            .Select(place => place.Key)
            .ToList();
        if (usual.Count == 0)
            return null;
        var mostHaveLinks = samples.Share(shape => shape.Links.Count > 0) >= 0.7;
        bool Fits(LineShape shape) =>
            usual.Share(shape.Places.Contains) is var share
            && (mostHaveLinks && shape.Links.Count == 0 ? share >= 0.75 && usual.Count > 2 : share >= 0.34);

        var lines = WithoutStrangers(rows).FindAll(block => Fits(ShapeOf(block)));
        if (lines.Count < 2)
            return null;
        var list = new LineList(lines, [.. blocks.Except(lines).Select(block => block.Head.Node)]);
        list.Rate(lines.Spread(MaxSamples).ConvertAll(ShapeOf), usual);
        return list;
    }

    public bool Holds(int node)
    {
        var (low, high) = (0, Lines.Count - 1);
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            (low, high) = Lines[middle].Head.Node <= node ? (middle, high) : (low, middle - 1);
        }
        return Lines[low].Holds(node);
    }

    /// <summary>True if one list is mostly within the other, as cards are within the rows of their grid.</summary>
    public bool Overlaps(LineList other) =>
        Lines.Share(line => other.Holds(line.Head.Node)) > 0.3
        || other.Lines.Share(line => Holds(line.Head.Node)) > 0.3;

    /// <summary>
    /// True if it has the other's lines and more beside them. Those of one class, such as "new", are more alike.
    /// </summary>
    public bool Completes(LineList other) =>
        Lines.Count > other.Lines.Count
        && Score >= 0.8 * other.Score
        && Linked >= other.Linked - 0.1
        && Weight >= other.Weight - 0.05
        && other.Lines.Select(line => line.Head.Node).ToHashSet().IsSubsetOf(Lines.Select(line => line.Head.Node));

    /// <summary>True if the other's lines are only sections for these, as the letters of an index are.</summary>
    public bool Fills(LineList other) =>
        Lines.Count >= 4 * other.Lines.Count
        && Titled > 0.8
        && Lines.TrueForAll(line => other.Holds(line.Head.Node))
        && Text >= 0.8 * other.Text;

    public LineList RatedAs(LineList other)
    {
        Score = other.Score;
        return this;
    }

    /// <summary>
    /// Leaves out the few blocks that have neither the class of all the others, nor a sibling among those.
    /// </summary>
    private static List<Block> WithoutStrangers(List<Block> blocks)
    {
        var (tree, outline) = (blocks[0].Tree, Outline.Of(blocks[0].Tree));
        string Likeness(Block block) => outline.Classes(block.Head.Node).FirstOrDefault() ?? "";
        var usual = blocks.GroupBy(Likeness).MaxBy(same => same.Count())!;
        if (usual.Count() < 0.7 * blocks.Count)
            return blocks;
        var parents = usual.Select(block => tree.Parent(block.Head.Node)).ToHashSet();
        return blocks.FindAll(block =>
            parents.Contains(tree.Parent(block.Head.Node)) || outline.Classes(block.Head.Node).Contains(usual.Key)
        );
    }

    private void Rate(List<LineShape> shapes, List<int> usual)
    {
        var (tree, samples) = (Lines[0].Tree, Lines.Spread(MaxSamples));
        var linkCounts = shapes.SelectMany(shape => shape.Links).CountBy(link => link).ToDictionary();
        // A line may be listed twice, as when it is also featured.
        bool IsOwn(string link) => linkCounts[link] <= Math.Clamp(shapes.Count / 8, 1, 2);
        Linked = shapes.Share(shape => shape.Links.Any(IsOwn));
        var page = Lines[0].Head.Page;
        bool IsOwnPage(string link) =>
            !link.Contains('#')
            && page.Resolve(link) is { } url
            && WebUrl.Parse(page.Url) is { } home
            && LinkKinds.IsSameSite(url, home)
            && !LinkKinds.IsImage(link);
        Titled = shapes.Share(shape => shape.TitleLinks.Any(link => IsOwn(link) && IsOwnPage(link)));
        Places = Math.Max(
            usual.Count,
            Math.Min(3, shapes.Select(shape => shape.Values).Order().ElementAt(shapes.Count / 2))
        );
        Weight = samples.Average(line => Regions.Of(tree).WeightOf(line.Head.Node));

        var size = shapes.Average(shape => Math.Sqrt(Math.Min(shape.Text, 400) + (shape.HasImage ? 20 : 0)));
        var likeness = shapes.Average(shape =>
            usual.Count(shape.Places.Contains) / Math.Sqrt(usual.Count * Math.Max(1.0, shape.Places.Count))
        );
        var variety = (double)samples.Select(Start).Distinct().Count() / samples.Count;
        var richness = Places switch
        {
            1 => 0.3,
            2 => 0.65,
            3 => 0.9,
            _ => 1,
        };
        var isTable = tree.Name(Lines[0].Head.Node) == "tr" && Places > 2;
        var links = (isTable && Linked < 0.2) || tree.IsXml ? 0.95 : 0.5 + (0.5 * Linked);

        // A menu is nothing but short links, and a section has many links of one kind.
        var isMenu = shapes.Share(shape =>
            shape.LinkText >= 0.9 * shape.Text
            && shape.LongestLink < 25
            && Places < 3
            && !shape.HasHeading
            && !shape.HasPrice
        );
        var isSection = shapes.Share(shape => shape.Links.Count > 6 && shape.Links.Count > shape.Places.Count);
        Score =
            Math.Pow(Math.Min(Lines.Count, 60) + Math.Log(Lines.Count) - 1.2, 0.7)
            * size
            * likeness
            * variety
            * richness
            * links
            * Weight
            * (1 - (0.5 * isMenu))
            * (1 - (0.6 * isSection))
            * (1 + (0.25 * shapes.Share(shape => shape.HasHeading || shape.HasPrice)));
    }

    // Enough of a line's text and links to tell it from the others.
    private static string Start(Block line) =>
        string.Concat(
            Enumerable
                .Range(line.Head.Node, Math.Min(line.End - line.Head.Node, 120))
                .Select(node =>
                    line.Tree.IsText(node) && Outline.Of(line.Tree).Text(node) > 0
                        ? line.Tree.StringValue(node)
                        : line.Tree.Attribute(node, "href")
                )
        );
}
