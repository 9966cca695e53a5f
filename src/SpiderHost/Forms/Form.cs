using System.Collections.Immutable;
using SpiderHost.Forms;
using SpiderHost.Items;
using SpiderHost.Selectors;

namespace SpiderHost;

/// <summary>
/// A page's form, filled in as a browser would. It never changes: each method gives a new one, so it can be reused.
/// </summary>
public sealed class Form
{
    private readonly IReadOnlyList<NodeSelector> _candidates;
    private readonly ImmutableList<(string Name, FormEntry[] Entries)> _changes;
    private readonly string? _button;
    private readonly bool _pressesButton;

    internal Form(
        IReadOnlyList<NodeSelector> candidates,
        ImmutableList<(string, FormEntry[])>? changes = null,
        string? button = null,
        bool pressesButton = true
    )
    {
        _candidates = candidates;
        _changes = changes ?? [];
        _button = button;
        _pressesButton = pressesButton;
    }

    /// <summary>
    /// Sets a field, or adds it if the form has none of that name. A list sets several values, a select takes an
    /// option's value or text, a checkbox takes true or false, and null leaves the field out.
    /// </summary>
    public Form Set(string name, object? value)
    {
        var plain = PlainValue.From(value);
        var values = plain as List<object?> ?? (plain is null ? [] : [plain]);
        return Change(
            name,
            [.. values.Select(each => new FormEntry(name, PlainValue.ToText(each)) { IsChecked = each as bool? })]
        );
    }

    /// <summary>Puts a file in a file field.</summary>
    public Form Attach(
        string name,
        string fileName,
        ReadOnlyMemory<byte> content,
        string contentType = "application/octet-stream"
    ) => Change(name, [new FormEntry(name, fileName) { File = (content, contentType) }]);

    /// <summary>
    /// Chooses the button to press by its name, value, text or id. Otherwise the first submit button is pressed.
    /// </summary>
    public Form Click(string button) => new(_candidates, _changes, button);

    /// <summary>Presses no button, as when a script submits the form.</summary>
    public Form WithoutButton() => new(_candidates, _changes, pressesButton: false);

    /// <summary>The request that the browser would send, with the page's <c>Fields</c>.</summary>
    public Request Submit(Callback? callback = null) => ToRequest(CallbackName.Of(callback));

    /// <summary>As <see cref="Submit(SpiderHost.Callback?)"/>, with a callback chosen by name.</summary>
    public Request Submit(string callback) => ToRequest(callback);

    private Form Change(string name, FormEntry[] entries) =>
        new(_candidates, _changes.Add((name, entries)), _button, _pressesButton);

    private Request ToRequest(string? callback)
    {
        var form = _candidates
            .Select(candidate => new FormControls(candidate))
            .MaxBy(controls => _changes.Count(change => controls.Has(change.Name)))!;
        var button = _pressesButton ? form.FindButton(_button) : null;
        var entries = form.Entries(button);
        foreach (var (name, changed) in _changes)
        {
            var place = entries.FindIndex(entry => entry.Name == name);
            entries.RemoveAll(entry => entry.Name == name);
            entries.InsertRange(
                place < 0 ? form.PlaceFor(name, entries) : place,
                changed.Select(form.ToSubmittedEntry).OfType<FormEntry>()
            );
        }
        return FormEncoder.ToRequest(_candidates[0].Page, form.Element, button, entries) with { Callback = callback };
    }
}
