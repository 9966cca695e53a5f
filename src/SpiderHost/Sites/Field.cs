using System.Diagnostics.CodeAnalysis;
using SpiderHost.Formatting;
using SpiderHost.Items;
using SpiderHost.Selectors;
using SpiderHost.Sites;
using SpiderHost.Sites.Dates;
using SpiderHost.Sites.Links;
using SpiderHost.Sites.Numbers;
using SpiderHost.Sites.Tables;
using SpiderHost.Text;

namespace SpiderHost;

/// <summary>
/// Describes how to extract one value. Start with a static member such as <see cref="Of"/>, and add modifiers, which
/// each return a new field and apply in the order written. By default the value is text: empty matches are dropped, the
/// rest are joined with line breaks, and no match gives null.
/// </summary>
public sealed partial class Field
{
    private readonly Recipe _recipe;

    private Field(Recipe recipe) => _recipe = recipe;

    /// <summary>The URL of the page that the field is read from.</summary>
    public static Field PageUrl { get; } =
        new(
            new Recipe("the page's URL", scope => [new ValueSelector(scope.Page, scope.Page.Url)])
            {
                IsOutsideBody = true,
            }
        );

    /// <summary>Lets a query string stand for <see cref="Of"/>.</summary>
    [return: NotNullIfNotNull(nameof(query))]
    public static implicit operator Field?(string? query) => query is null ? null : Of(query);

    /// <summary>
    /// Reads what a CSS, XPath or JSONPath query matches. The query <c>link:next</c> reads the URL of the next page
    /// from the <c>Link</c> header.
    /// </summary>
    public static Field Of(string query) =>
        LinkHeader.RelationIn(query) is { } relation
            ? FromHeaders(query, headers => LinkHeader.Find(headers, relation))
            : FromQuery(Query.Any(query), query);

    /// <summary>Reads a header of the response.</summary>
    public static Field Header(string name) =>
        Headers.IsValidName(name)
            ? FromHeaders($"the header {name}", headers => headers.GetAll(name))
            : throw new UsageException($"'{name}' is not a header name. A name has no spaces or colons.");

    /// <summary>Reads the cell of a table row that is in the column with this title.</summary>
    public static Field Column(string title) => Column(title, []);

    /// <summary>
    /// Reads a cell in a table with several header rows. Name the titles from the top, as in <c>Column("2025",
    /// "Min")</c>.
    /// </summary>
    public static Field Column(string title, params string[] subtitles)
    {
        string[] titles = [title, .. subtitles];
        var keys = Array.ConvertAll(titles, TitleKeys.Of);
        var description = $"the column \"{string.Join("\" > \"", titles)}\"";
        return new(
            new Recipe(description, row => TableColumns.Find(row, keys))
            {
                ColumnKeys = keys,
                Text = VisibleText,
                Source = new(QueryKind.Column, titles),
            }
        );
    }

    /// <summary>
    /// Reads the value beside a label, such as the <c>td</c> after a <c>th</c> or the <c>dd</c> after a <c>dt</c>.
    /// </summary>
    public static Field Label(string label) =>
        new(
            new Recipe($"the label \"{label}\"", scope => Labels.Find(scope, label))
            {
                Text = Labels.ValueOf,
                Source = new(QueryKind.Label, [label]),
            }
        );

    /// <summary>
    /// Reads all the labels and values in the tables and definition lists that a query matches, as one object.
    /// </summary>
    public static Field Pairs(string query) => new(Of(query)._recipe with { Whole = Labels.Pairs });

    /// <summary>
    /// Reads a list with one object for each match of a query. The fields are read within that match.
    /// </summary>
    public static Field Objects(string query, FieldSet fields)
    {
        return new(Of(query)._recipe with { IsList = true, Inner = fields, Value = ReadObject });

        Item? ReadObject(Selector match, string name)
        {
            var item = fields.Read(match, [], $"{name}.");
            if (fields.FindMissing(item) is not { } missing)
                return item;
            match.Page.Diagnostics?.Add(
                "field/dropped_object_count",
                $"objects of '{name}' dropped for lack of '{missing}'",
                match.Page.Url
            );
            return null;
        }
    }

    /// <summary>
    /// Reads a part of the page's <see cref="Response.Article"/>. It is null on a page with no main text.
    /// </summary>
    public static Field Article(ArticlePart part) =>
        From($"the article's {part.ToString().ToLowerInvariant()}", scope =>
            scope.Page.Article()?[part] is { } value ? [new ValueSelector(scope.Page, value)] : []
        );

    /// <summary>Gives the same value in every item.</summary>
    public static Field Constant(object? value)
    {
        var plain = PlainValue.From(value);
        return new(new Recipe("a constant", scope => [scope]) { Whole = _ => plain, IsConstant = true });
    }

    /// <summary>Narrows each match to what a query finds within it, such as a link in a column's cell.</summary>
    public Field Find(string query)
    {
        var inner = Query.Any(query);
        return new Field(_recipe with { Description = $"{query} in {_recipe.Description}" }).Narrow(
            new(query, matches => [.. matches.SelectMany(inner.Select)])
        );
    }

    /// <summary>Leaves out the descendants that a CSS or XPath query finds. The page is not changed.</summary>
    public Field Without(string query)
    {
        var unwanted = Pruning.Compile(query);
        return Narrow(new(null, matches => Pruning.Without(matches, unwanted)));
    }

    /// <summary>Leaves out what the <c>hidden</c> attribute or an inline style hides, whole matches included.</summary>
    public Field Visible() => Narrow(new(null, matches => Pruning.Visible(matches)));

    /// <summary>Drops the item, and counts it, if this field is null or an empty list.</summary>
    public Field Required() => new(_recipe with { IsRequired = true });

    /// <summary>Marks a field that pages may lack, so that the summary does not list it as never matched.</summary>
    public Field Optional() => new(_recipe with { IsOptional = true });

    /// <summary>Sets the value to use when nothing is found.</summary>
    public Field Default(object? value) => new(_recipe with { Default = PlainValue.From(value) });

    /// <summary>Keeps one value: 0 is the first, and -1 the last.</summary>
    public Field At(int index) => Slice(index, index == -1 ? null : index + 1);

    /// <summary>
    /// Keeps the values from <paramref name="start"/> up to, but not including, <paramref name="end"/>. Negative
    /// positions count from the end.
    /// </summary>
    public Field Slice(int start, int? end = null) =>
        Then(
            (values, _) =>
            {
                int Place(int index) => Math.Clamp(index < 0 ? values.Count + index : index, 0, values.Count);
                return values[Place(start)..Math.Max(Place(start), Place(end ?? values.Count))];
            }
        );

    /// <summary>
    /// Keeps the groups of a regular expression, or its whole match if it has none. Unless the field is a list, only
    /// the first result is used.
    /// </summary>
    public Field Re(string pattern)
    {
        var regex = Patterns.Get(pattern);
        return new Field(
            _recipe with
            {
                TakesFirst = true,
                HasChangedText = true,
                Description = $"{_recipe.Description} with the pattern {pattern}",
            }
        ).Then(
            (values, _) =>
                [
                    .. values
                        .SelectMany(value => Patterns.Extract(regex, TextOf(value)))
                        .Select(text => text.Trim())
                        .Where(text => text.Length > 0),
                ]
        );
    }

    /// <summary>Puts each value in place of <c>{}</c> in a text, as in <c>Template("/api/items/{}")</c>.</summary>
    public Field Template(string text) =>
        new Field(_recipe with { TakesFirst = true, HasChangedText = true }).Then(
            (values, _) => values.ConvertAll<object?>(value => text.Replace("{}", TextOf(value)))
        );

    /// <summary>Gives the values as a list, which is empty if nothing matched.</summary>
    public Field AsList() => new(_recipe with { IsList = true });

    /// <summary>Gives each match's HTML, its own tags included, in place of its text.</summary>
    public Field AsHtml() => new(_recipe with { Value = (match, _) => match.Get().Trim() });

    /// <inheritdoc cref="Selector.KeepLineBreaks"/>
    public Field KeepLineBreaks() => new(_recipe with { Value = (match, _) => match.KeepLineBreaks() });

    /// <summary>Gives GitHub-style Markdown, with absolute URLs. Several matches are joined with blank lines.</summary>
    public Field AsMarkdown() => new(_recipe with { Value = (match, _) => match.AsMarkdown(), Separator = "\n\n" });

    /// <summary>
    /// Gives an absolute URL. An element gives its <c>href</c> or <c>src</c>, or that of the first link within it.
    /// An image that loads lazily gives its real source, and a <c>srcset</c> its largest candidate.
    /// </summary>
    public Field AsUrl() =>
        new Field(
            !_recipe.HasChangedText
                ? _recipe with
                {
                    Value = (match, _) => LinkReader.Of(match),
                    WantsPage = _recipe.Steps.Length == 0,
                }
                : _recipe
        ).Convert("a URL", options: null, (value, page) =>
            page.UrlJoin(TextOf(value))
            ?? (Urls.UrlParser.SchemeOf(TextOf(value)) is "mailto" or "tel" or "ftp" or "data" ? value : null)
        );

    /// <summary>Downloads the file at the URL, and gives an object with its url, path, size, type and more.</summary>
    /// <param name="name">A template for the file's name, as in <see cref="FileField"/>.</param>
    public Field AsFile(string? name = null) => new(AsUrl()._recipe with { File = new FileField("", name) });

    /// <summary>Gives a number, read as people write it: <c>£51.77</c>, <c>1.234,50 €</c>, <c>1.2k</c>.</summary>
    /// <param name="culture">
    /// A culture such as <c>de-DE</c>, which decides whether the point in <c>1.234</c> separates thousands.
    /// </param>
    public Field AsNumber(string? culture = null)
    {
        var known = Cultures.Find(culture);
        return ReadFrom(NumberText.Of)
            .Convert("a number", culture, (value, page) =>
                value is decimal or double ? value : NumberReader.Read(TextOf(value), known, page)
            );
    }

    /// <summary>Gives a date in ISO 8601. It has a time or a time zone only if the text does.</summary>
    /// <param name="format">
    /// A .NET format such as <c>dd/MM/yyyy</c>, or <c>unix</c> or <c>unix-ms</c>. Without it or a culture,
    /// <c>01/02/2026</c> is ambiguous and gives null.
    /// </param>
    /// <param name="culture">A culture such as <c>fr-FR</c>, for month names and the order of day and month.</param>
    public Field AsDate(string? format = null, string? culture = null)
    {
        var reader = new DateReader(format, Cultures.Find(culture));
        return ReadFrom(reader.SourceOf).Convert(reader.Wanted, $"{format} {culture}", reader.Read);
    }

    /// <summary>
    /// Passes the text, or each value of a list, through your function. The function is not called when nothing
    /// matched.
    /// </summary>
    public Field Map(Func<string, object?> change) => Map<string>(change);

    /// <summary>
    /// Passes a converted value through your function, as in <c>AsNumber().Map((decimal n) => n * 100)</c>.
    /// </summary>
    public Field Map<T>(Func<T, object?> change)
    {
        return new Field(_recipe with { HasChangedText = true }).Then(
            (values, context) =>
                [
                    .. (context.IsList ? values : Collapse(values))
                        .OfType<object>()
                        .Select(value => PlainValue.From(change(ValueConverter.To<T>(value, context.Name)!))),
                ]
        );
    }

    /// <summary>A description of what the field looks for.</summary>
    public override string ToString() => _recipe.Description;

    internal Field Spread() => new(_recipe with { Spreads = true });

    internal static Field From(string description, Func<Selector, List<Selector>> select) =>
        new(new Recipe(description, select));

    private static Field FromHeaders(string description, Func<Headers, IEnumerable<string>> find) =>
        new(
            new Recipe(description, scope =>
                [.. find(scope.Page.Headers).Select(value => new ValueSelector(scope.Page, value))]
            )
            {
                IsOutsideBody = true,
            }
        );

    /// <summary>Reads each match in another way than as text, unless a modifier has already said how.</summary>
    private Field ReadFrom(Func<Selector, object?> source) =>
        _recipe is { HasChangedText: false, Value: null }
            ? new(_recipe with { Value = (match, _) => source(match) })
            : this;

    private Field Then(Step step) => new(_recipe with { Steps = [.. _recipe.Steps, step] });
}
