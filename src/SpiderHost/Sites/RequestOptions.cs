using System.Globalization;
using System.Text.RegularExpressions;
using SpiderHost.Items;
using SpiderHost.Urls;

namespace SpiderHost;

/// <summary>
/// How a site's start, next or detail pages are asked for, where a plain GET will not do. For a next page, <c>{n}</c>
/// in the URL or the body stands for the page counter, and <c>{next}</c> for what <c>NextUrl</c> matched, such as a
/// cursor.
/// </summary>
public sealed partial class RequestOptions
{
    /// <summary>The HTTP method. With a body it is POST by default.</summary>
    public string? Method { get; init; }

    /// <summary>For a next page: a URL relative to the listing's first page, such as <c>?after={next}</c>.</summary>
    public string? Url { get; init; }

    /// <summary>Headers beyond the default ones.</summary>
    public IDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// A body as text. Unless a header says otherwise, it is sent as JSON if it looks like it, and else as a form.
    /// </summary>
    public string? Body { get; init; }

    /// <summary>An object or dictionary to send as a form.</summary>
    public object? Form { get; init; }

    /// <summary>An object to send as JSON. A value that is just <c>"{n}"</c> becomes a number.</summary>
    public object? Json { get; init; }

    /// <summary>
    /// Whether a browser renders these pages. If it is null, next pages are rendered as the first one was.
    /// </summary>
    public RenderMode? Render { get; init; }

    /// <inheritdoc cref="Request.WaitFor"/>
    public string? WaitFor { get; init; }

    /// <inheritdoc cref="Request.Steps"/>
    public IReadOnlyList<PageStep> Steps { get; init; } = [];

    internal bool UsesCursor => Text.Contains("{next}");

    internal bool UsesCounter => Text.Contains("{n}");

    private string Text => field ??= Url + Body + PlainJson.ToText(PlainValue.From(new[] { Form, Json }));

    internal Request ApplyTo(Request request, long? number, string? cursor)
    {
        string Fill(string text, Func<string, string> escape) =>
            Mark()
                .Replace(text, mark =>
                    (mark.Value == "{n}" ? number?.ToString(CultureInfo.InvariantCulture) : cursor) is { } value
                        ? escape(value)
                        : mark.Value
                );
        object? FillValue(object? value) =>
            value switch
            {
                "{n}" when number is not null => (decimal)number,
                string text => Fill(text, same => same),
                Item item => new Item(item.Select(field => KeyValuePair.Create(field.Key, FillValue(field.Value)))),
                List<object?> list => list.ConvertAll(FillValue),
                _ => value,
            };

        if (Url is not null && cursor is not null)
            request = request with
            {
                Url = WebUrl.Parse(Fill(Url, Uri.EscapeDataString), request.ParsedUrl)?.ToString() ?? Url,
            };
        if (Json is not null)
            request = request.WithJson(FillValue(PlainValue.From(Json)));
        else if (Form is not null)
            request = request.WithFormData(FillValue(PlainValue.From(Form))!);
        else if (Body?.TrimStart() is ['{' or '[', ..])
            request = request.WithBody(Fill(Body, value => PlainJson.ToText(value)[1..^1]), "application/json");
        else if (Body is not null)
            request = request.WithBody(Fill(Body, Uri.EscapeDataString), Forms.FormEncoder.UrlEncodedType);
        return Headers.Aggregate(request, (rest, header) => rest.WithHeader(header.Key, header.Value)) with
        {
            Method = Method ?? request.Method,
            Render = Render ?? request.Render,
            WaitFor = WaitFor ?? request.WaitFor,
            Steps = [.. request.Steps, .. Steps],
        };
    }

    [GeneratedRegex("{(?:n|next)}")]
    private static partial Regex Mark();
}
