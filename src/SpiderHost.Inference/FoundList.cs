using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Json;
using SpiderHost.Inference.Listings;
using SpiderHost.Inference.Markup;
using SpiderHost.Selectors;
using SpiderHost.Sites.Tables;

namespace SpiderHost.Inference;

/// <summary>The queries for a listing's lines, with the fields and the link that were found in some of them.</summary>
internal sealed class FoundList
{
    private const int MaxLinesPerPage = 60;
    private const int MinTellingLength = 5;

    private FoundList(string? sections, string query, List<Selector> scopes, List<Block>? blocks)
    {
        (Sections, Query, Scopes) = (sections, query, scopes);
        Blocks = blocks;
        if (blocks is null)
        {
            Everything = JsonRecords.FieldsOf(scopes);
            Fields = [.. Everything.Where(field => !field.IsConstant).Take(JsonRecords.MaxFields)];
            Link = JsonRecords.LinkAmong(Fields);
        }
        else
        {
            (Fields, Link) = LineFields.Of(blocks);
            Everything = Fields;
        }
    }

    public string? Sections { get; }
    public string Query { get; }
    public List<Selector> Scopes { get; }
    public List<Candidate> Fields { get; }
    public FieldDraft? Link { get; }

    private List<Candidate> Everything { get; }

    /// <summary>Null for lines in JSON.</summary>
    private List<Block>? Blocks { get; }

    /// <summary>Reads the lines that a query gives on some pages. Null if it gives none.</summary>
    /// <param name="sections">The script that holds the lines, if one does.</param>
    /// <param name="query">The query for the lines.</param>
    /// <param name="pages">The listing's first pages.</param>
    /// <param name="wishes">The lines that hold an example are among those that are compared.</param>
    public static FoundList? Read(string? sections, string query, IEnumerable<Response> pages, Wishes wishes)
    {
        var (scopes, blocks) = (new List<Selector>(), new List<Block>());
        foreach (var page in pages)
        {
            var lines = new JsonList(sections, query, 0).LinesIn(page);
            lines.RemoveAll(line => TableColumns.IsHeadingRow(line, []));
            if (lines is [NodeSelector first, _, ..] && LabelledFields.HoldsPlainTitles(first))
                lines.RemoveAt(0);
            var wanted = lines
                .Spread(MaxLinesPerPage)
                .Concat(wishes.Examples.SelectMany(example => lines.Where(line => example.IsIn(line.Text())).Take(1)))
                .ToHashSet();
            scopes.AddRange(lines.Where(wanted.Contains));
            blocks.AddRange(ListFinder.LinesOf(lines).Where(block => wanted.Contains(block.Head)));
        }
        return scopes.Count == 0 ? null : new(sections, query, scopes, blocks.Count == scopes.Count ? blocks : null);
    }

    /// <summary>
    /// The fields for the examples that one line holds, and that line. It is the line of the longest example, as a
    /// short one such as 22 may be in any other by chance.
    /// </summary>
    public (List<Candidate> Fields, int Line) FindInOneLine(IReadOnlyList<Example> examples)
    {
        var line = examples
            .Where(example => example.Value.Length >= MinTellingLength)
            .OrderByDescending(example => example.Value.Length)
            .Select(example => Find(example)?.Record)
            .FirstOrDefault(record => record is not null)
            ?? 0;
        return ([.. examples.Select(example => Find(example with { Record = line })?.Field).OfType<Candidate>()], line);
    }

    /// <summary>The fields for examples in any line. A short number must be a whole value.</summary>
    public IEnumerable<Candidate> FindAnywhere(IEnumerable<Example> examples) =>
        examples
            .Select(example =>
                (
                    example.Value.Length < MinTellingLength && !example.Value.Any(char.IsLetter)
                        ? example.Among(Everything, Scopes)
                        : Find(example)
                )?.Field
            )
            .OfType<Candidate>();

    /// <summary>A site with these of its fields.</summary>
    public SiteDraft ToDraft(List<Candidate> fields)
    {
        // Where the query also matches titles or adverts between the lines, a required field drops those.
        var filled = Enumerable
            .Range(0, Scopes.Count)
            .Select(line => Fields.Count(field => field.Texts[line] is not null))
            .ToList();
        var isBlank = filled.ConvertAll(count => count * 4 <= filled.Order().ElementAt(filled.Count / 2));
        var key = isBlank.Contains(true)
            ? fields.Find(field => field.Texts.Select(text => text is null).SequenceEqual(isBlank))
            : null;
        var marked = fields.Select(field =>
            field == key ? field with { Draft = field.Draft with { IsRequired = true } } : field
        );
        return new()
        {
            Sections = Sections,
            Lines = Query,
            OnLine = FieldList.Drafts(marked),
        };
    }

    private (Candidate Field, int Record)? Find(Example example) =>
        example.Among(Everything, Scopes) ?? (Blocks is null ? null : example.Within(Blocks));
}
