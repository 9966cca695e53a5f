using Serilog.Events;
using SpiderHost.Items;
using SpiderHost.Selectors;
using SpiderHost.Text;

namespace SpiderHost;

// How a field is read from a page.
public sealed partial class Field
{
    private delegate List<object?> Step(List<object?> values, Reading reading);

    /// <summary>What the field gives when its page never came.</summary>
    internal object? ValueWithoutPage =>
        _recipe.IsConstant ? _recipe.Whole!([])
        : _recipe.IsList ? new List<object?>()
        : null;

    internal string? ColumnTitle => _recipe.ColumnTitle;

    internal bool ReadsPage => !_recipe.IsConstant && _recipe.Select != PageUrl._recipe.Select;

    /// <summary>The matches that have something to read. The user's own functions are not run for it.</summary>
    internal IEnumerable<Selector> FoundIn(Selector scope) =>
        Select(scope).Where(match => match.FieldValue is not (null or "") || match.LinkText is { Length: > 0 });

    internal IEnumerable<FileField> FilesAs(string name) =>
        _recipe.File is { } file
            ? [file with { Field = name }]
            : _recipe.Inner?.Files.Select(inner => inner with { Field = $"{name}.{inner.Field}" }) ?? [];

    internal object? Read(Selector scope, string name)
    {
        var values = Values(Select(scope), new Reading(scope.Page, name, _recipe.IsList), asLinks: false);
        return _recipe.IsList ? values : Collapse(values, _recipe.TakesFirst).FirstOrDefault();
    }

    /// <summary>The links that the field finds, as the page wrote them.</summary>
    internal IEnumerable<string> ReadLinks(List<Selector> matches, Response page, string name) =>
        Values(matches, new Reading(page, name, IsList: true), asLinks: true).OfType<object>().Select(TextOf);

    internal List<Selector> Select(Selector scope) => _recipe.Select(scope);

    internal void Put(object? value, string name, Item item)
    {
        foreach (var (key, each) in _recipe.Spreads ? value as Item ?? [] : new Item { [name] = value })
            item[key] =
                !IsEmpty(each) ? each
                : !IsEmpty(item[key]) ? item[key]
                : PlainValue.From(_recipe.Default) ?? each;
    }

    internal bool IsMissing(object? value) => _recipe.IsRequired && IsEmpty(value);

    private static bool IsEmpty(object? value) => value is null or List<object?> { Count: 0 };

    private static string TextOf(object? value) => PlainValue.ToText(value);

    private static List<object?> Collapse(List<object?> values, bool takesFirst) =>
        values.Count < 2 ? values
        : takesFirst || !values.TrueForAll(value => value is string) ? values[..1]
        : [string.Join('\n', values)];

    private List<object?> Values(List<Selector> matches, Reading reading, bool asLinks)
    {
        List<object?> values = _recipe.Whole is { } whole
            ? [whole(matches)]
            : matches.ConvertAll(match =>
                _recipe.Value is { } value ? value(match, reading.Name)
                : asLinks ? match.LinkText
                : match.FieldValue
            );

        // A JSON array that is asked for as a list is that list.
        if (reading.IsList && matches is [JsonSelector] && values is [List<object?> elements])
            values = elements;
        values.RemoveAll(value => value is null or "");
        foreach (var step in _recipe.Steps)
            values = step(values, reading);
        if (_recipe is { IsConstant: false, Spreads: false })
            reading.Page.RecordQuery(
                $"{reading.Name}: {_recipe.Description}",
                values.Count > 0,
                foundElements: matches.Count > 0
            );
        return values;
    }

    private Field Convert(string wanted, Func<object, Response, object?> convert) =>
        new Field(_recipe with { TakesFirst = true }).Then(
            (values, reading) =>
                values.ConvertAll(value =>
                {
                    var converted = value is null ? null : convert(value, reading.Page);
                    if (value is not null && converted is null)
                    {
                        reading.Page.Diagnostics?.Add(
                            $"field/conversion_error_count/{reading.Name}",
                            $"values of '{reading.Name}' left null for not being {wanted}",
                            $"\"{Spelling.Shorten(TextOf(value))}\" on {reading.Page.Url}",
                            LogEventLevel.Warning
                        );
                    }
                    return converted;
                })
        );

    private readonly record struct Reading(Response Page, string Name, bool IsList);
}
