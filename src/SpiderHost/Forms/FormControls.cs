using SpiderHost.Selectors;
using SpiderHost.Text;
using SpiderHost.Trees;

namespace SpiderHost.Forms;

/// <summary>The controls that belong to a form, and what each sends, by the HTML standard's rules.</summary>
internal sealed class FormControls
{
    private static readonly Query AllControls = Query.Css("input, select, textarea, button");

    private static readonly Query AllOptions = Query.Css("option");
    private readonly List<NodeSelector> _controls;

    public FormControls(NodeSelector form)
    {
        Element = form;
        _controls = [.. AllControls.Select(form.At(0)).Cast<NodeSelector>().Where(control => Owns(form, control))];
    }

    public NodeSelector Element { get; }

    public bool Has(string name) => _controls.Exists(control => NameOf(control) == name);

    public NodeSelector? FindButton(string? wanted)
    {
        var buttons = _controls
            .Where(control => TypeOf(control) is "submit" or "image" && !IsDisabled(control))
            .ToList();
        if (wanted is null)
            return buttons.FirstOrDefault();
        return buttons.Find(button => LabelsOf(button).Contains(wanted))
            ?? throw new UsageException(
                $"The form has no submit button '{wanted}'.{Spelling.Suggest(wanted, buttons.SelectMany(LabelsOf))}"
            );
    }

    public List<FormEntry> Entries(NodeSelector? button) =>
        [.. _controls.Where(control => !IsDisabled(control)).SelectMany(control => EntriesOf(control, button))];

    /// <summary>Where a field that sends nothing so far, such as an unticked box, stands among the entries.</summary>
    public int PlaceFor(string name, List<FormEntry> entries)
    {
        var later = _controls.Select(NameOf).SkipWhile(each => each != name).ToHashSet();
        return entries.FindIndex(entry => later.Contains(entry.Name)) is >= 0 and var place ? place : entries.Count;
    }

    /// <summary>
    /// Turns true into a checkbox's value, and an option's text into its value. Null if nothing is sent.
    /// </summary>
    public FormEntry? ToSubmittedEntry(FormEntry entry)
    {
        var named = _controls.FindAll(control => NameOf(control) == entry.Name);
        if (
            entry.IsChecked is { } isChecked
            && named.Find(control => TypeOf(control) is "checkbox" or "radio") is { } box
        )
            return isChecked ? entry with { Value = box.Attr("value") ?? "on" } : null;

        var options = named.SelectMany(control => OptionsIn(control)).ToList();
        return
            !options.Exists(option => ValueOf(option) == entry.Value)
            && options.Find(option => TextOf(option) == entry.Value) is { } chosen
            ? entry with
            {
                Value = ValueOf(chosen),
            }
            : entry;
    }

    private static bool Owns(NodeSelector form, NodeSelector control)
    {
        var tree = form.Tree;
        if (control.Attr("form") is { } id)
            return tree.FindById(id) == form.Node;
        if (tree.Closest(control.Node, "form") is not PageTree.None and var owner)
            return owner == form.Node;

        // A form opened between a table's rows is left empty by the parser, yet browsers give it the controls that
        // follow.
        return tree.Name(tree.Parent(form.Node)) is "table" or "tbody" or "tr"
            && control.Node > form.Node
            && control.Node < tree.End(tree.Closest(form.Node, "table"))
            && !Enumerable.Range(form.Node + 1, control.Node - form.Node).Any(node => tree.Name(node) == "form");
    }

    private IEnumerable<FormEntry> EntriesOf(NodeSelector control, NodeSelector? button)
    {
        var name = NameOf(control);
        var type = TypeOf(control);
        if (type == "image" && control == button)
            return name.Length == 0 ? [new("x", "0"), new("y", "0")] : [new($"{name}.x", "0"), new($"{name}.y", "0")];
        if (name.Length == 0)
            return [];

        var value = control.Attr("value");
        return type switch
        {
            "submit" when control == button => [new(name, value ?? (control.Name == "input" ? "Submit" : ""))],
            "submit" or "image" or "button" or "reset" => [],
            "checkbox" => HasAttribute(control, "checked") ? [new(name, value ?? "on")] : [],
            "radio" => control == _controls.FindLast(each => NameOf(each) == name && HasAttribute(each, "checked"))
                ? [new(name, value ?? "on")]
                : [],
            "select" => SelectedOptions(control)
                .Where(option => !IsDisabled(option))
                .Select(option => new FormEntry(name, ValueOf(option))),
            "textarea" => [new(name, control.Tree.StringValue(control.Node))],
            "file" => [new(name, "") { File = (default, "application/octet-stream") }],
            "hidden" => [new(name, value ?? "")],
            _ => [new(name, value?.ReplaceLineEndings("") ?? "")],
        };
    }

    private static IEnumerable<NodeSelector> SelectedOptions(NodeSelector select)
    {
        var options = OptionsIn(select);
        var selected = options.Where(option => HasAttribute(option, "selected")).ToList();
        if (HasAttribute(select, "multiple"))
            return selected;

        // A drop-down with nothing selected sends its first option, but a list box sends nothing.
        var isListBox = select.Attr("size") is not (null or "" or "0" or "1");
        if (selected.Count > 0 || isListBox)
            return selected.TakeLast(1);
        return options.Where(option => !IsDisabled(option)).Take(1);
    }

    private static IEnumerable<NodeSelector> OptionsIn(NodeSelector control) =>
        AllOptions.Select(control).Cast<NodeSelector>();

    private static bool HasAttribute(NodeSelector element, string name) => element.FindAttribute(name) is not null;

    private static bool IsDisabled(NodeSelector control)
    {
        var tree = control.Tree;
        for (var inner = control.Node; inner > 0; inner = tree.Parent(inner))
        {
            if (Disables(control.At(tree.Parent(inner)), inner))
                return true;
        }

        return HasAttribute(control, "disabled");
    }

    private static bool Disables(NodeSelector parent, int child) =>
        parent.Name switch
        {
            "fieldset" => HasAttribute(parent, "disabled") && child != FirstLegend(parent),
            "optgroup" => HasAttribute(parent, "disabled"),
            "datalist" => true,
            _ => false,
        };

    private static int FirstLegend(NodeSelector fieldset) =>
        fieldset.Tree.ChildElements(fieldset.Node).FirstOrDefault(child => fieldset.Tree.Name(child) == "legend");

    private static string TypeOf(NodeSelector control) =>
        (control.Name, control.Attr("type")?.ToLowerInvariant()) switch
        {
            ("input", var type) => type ?? "text",
            ("button", "button" or "reset") => "button",
            ("button", _) => "submit",
            var (name, _) => name!,
        };

    private static IEnumerable<string> LabelsOf(NodeSelector button) =>
        new[] { NameOf(button), button.Attr("value"), TextOf(button), button.Attr("id") }
            .OfType<string>()
            .Where(label => label.Length > 0);

    private static string NameOf(NodeSelector control) => control.Attr("name") ?? "";

    private static string TextOf(NodeSelector element) => ReadableText.Collapse(element.Tree.StringValue(element.Node));

    private static string ValueOf(NodeSelector option) => option.Attr("value") ?? TextOf(option);
}
