using Serilog.Events;
using SpiderHost.Items;
using SpiderHost.Selectors;
using SpiderHost.Sites.Links;
using SpiderHost.Text;

namespace SpiderHost;

// How a field is read from a page.
public sealed partial class Field
{
    private const string UnnamedField = "Read";

    private Title? _title;

    private delegate List<object?> Step(List<object?> values, ReadContext context);

    /// <summary>What the field gives when its page was not downloaded.</summary>
    internal object? ValueWithoutPage =>
        _recipe switch
        {
            { IsConstant: true } => _recipe.Whole!([]),
            { IsList: true } => new List<object?>(),
            _ => null,
        };

    /// <summary>The field's query and, on a second line, how it is converted. An edit of either changes it.</summary>
    internal string Signature =>
        field ??= $"{_recipe.Description}\n{_recipe.Steps.Length} {_recipe.Value is null} {_recipe.Conversions}";

    /// <summary>Its own signature, and those of the fields of its objects.</summary>
    internal IEnumerable<string> Signatures =>
        (_recipe.Inner ?? []).SelectMany(inner => inner.Value.Signatures).Prepend(Signature);

    internal bool IsRequired => _recipe.IsRequired;

    internal string[] ColumnKeys => _recipe.ColumnKeys;

    internal bool ReadsPage => !_recipe.IsConstant && !_recipe.IsOutsideBody;

    /// <summary>The matches that have something to read. The user's own functions are not run for it.</summary>
    internal IEnumerable<Selector> FoundIn(Selector scope) =>
        Select(scope).Where(match => match.FieldValue is not (null or "") || match.LinkText is { Length: > 0 });

    internal IEnumerable<FileField> FilesAs(string name) =>
        _recipe.File is { } file
            ? [file with { Field = name }]
            : _recipe.Inner?.Files.Select(inner => inner with { Field = $"{name}.{inner.Field}" }) ?? [];

    internal object? Read(Selector scope, string name)
    {
        var matches = _recipe is { WantsPage: true, IsList: false }
            ? LinkReader.PreferPages(Select(scope))
            : Select(scope);
        var values = Values(matches, new ReadContext(scope.Page, name, _recipe.IsList), asLinks: false);
        return _recipe.IsList ? values
            : Collapse(values) is [var first, ..] ? first
            : null;
    }

    /// <summary>The links that the field finds, as the page wrote them.</summary>
    internal IEnumerable<string> ReadLinks(List<Selector> matches, Response page, string name)
    {
        matches = _recipe.Steps.Length == 0 || _recipe.WantsPage ? LinkReader.PreferPages(matches) : matches;
        return Values(matches, new ReadContext(page, name, IsList: true), asLinks: true)
            .OfType<object>()
            .Select(TextOf);
    }

    /// <summary>The value as an item would hold it, for a field that is read by itself.</summary>
    internal object? ReadAlone(Selector? scope)
    {
        var value = scope is null ? ValueWithoutPage : Read(scope, UnnamedField);
        return IsEmpty(value) ? PlainValue.From(_recipe.Default) ?? value : value;
    }

    internal List<Selector> Select(Selector scope) => _recipe.Select(scope);

    internal void Put(object? value, string name, Item item)
    {
        if (!_recipe.Spreads)
        {
            PutOne(value, name, item);
            return;
        }

        foreach (var (key, each) in value as Item ?? [])
            PutOne(each, key, item);
    }

    internal bool IsMissing(Item item, string name) => IsRequired && IsEmpty(item[name]);

    private static bool IsEmpty(object? value) => value is null or List<object?> { Count: 0 };

    private static object? VisibleText(Selector match) =>
        match is NodeSelector { Name: not null } element
            ? ReadableText.Visible(element.Tree, element.Node)
            : match.FieldValue;

    private static string TextOf(object? value) => PlainValue.ToText(value);

    private void PutOne(object? value, string name, Item item)
    {
        if (!IsEmpty(value))
            item[name] = value;
        else if (IsEmpty(item[name]))
            item[name] = PlainValue.From(_recipe.Default) ?? value;
    }

    // A field is nearly always read under one name, and this is asked each time.
    private string TitleAs(string name)
    {
        if (_title is not { } title || title.Name != name)
            _title = title = new(name, $"{name}: {_recipe.Description}");
        return title.Text;
    }

    private List<object?> Collapse(List<object?> values)
    {
        if (values.Count < 2)
            return values;
        if (_recipe.TakesFirst || !values.TrueForAll(value => value is string))
            return values[..1];
        return [string.Join(_recipe.Separator, values)];
    }

    private object? ValueOf(Selector match, string name, bool asLink)
    {
        if (_recipe.Value is { } value)
            return value(match, name);
        if (asLink)
            return LinkReader.Of(match);
        return _recipe.Text is { } text ? text(match) : match.FieldValue;
    }

    private List<object?> Values(List<Selector> matches, ReadContext context, bool asLinks)
    {
        List<object?> values = _recipe.Whole is { } whole
            ? [whole(matches)]
            : matches.ConvertAll(match => ValueOf(match, context.Name, asLinks));

        // A JSON array that is asked for as a list is that list.
        if (context.IsList && matches is [JsonSelector] && values is [List<object?> elements])
            values = elements;
        values.RemoveAll(value => value is null or "");
        foreach (var step in _recipe.Steps)
            values = step(values, context);
        if (_recipe is { IsConstant: false, Spreads: false } && (values.Count > 0 || !_recipe.IsOptional))
            context.Page.RecordQuery(TitleAs(context.Name), values.Count > 0, foundElements: matches.Count > 0);

        if (!_recipe.IsConstant && values.TrueForAll(value => value is null))
            context.Page.Queries?.RecordEmpty(Signature);

        return values;
    }

    private Field Convert(string wanted, string? options, Func<object, Response, object?> convert)
    {
        var single = new Field(
            _recipe with
            {
                TakesFirst = true,
                Conversions = $"{_recipe.Conversions}{wanted} {options};",
            }
        );
        return single.Then((values, context) => values.ConvertAll(value => ConvertOne(value, context)));

        object? ConvertOne(object? value, ReadContext context)
        {
            if (value is null)
                return null;
            if (convert(value, context.Page) is { } converted)
                return converted;
            context.Page.Diagnostics?.Add(
                $"field/conversion_error_count/{context.Name}",
                $"values of '{context.Name}' left null for not being {wanted}",
                $"\"{Spelling.Shorten(TextOf(value))}\" on {context.Page.Url}",
                LogEventLevel.Warning
            );
            return null;
        }
    }

    private sealed record Title(string Name, string Text);

    private readonly record struct ReadContext(Response Page, string Name, bool IsList);
}
