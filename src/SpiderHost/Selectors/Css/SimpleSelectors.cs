using System.Text.RegularExpressions;
using AngleSharp.Css;
using AngleSharp.Css.Dom;
using AngleSharp.Css.Parser;

namespace SpiderHost.Selectors;

/// <summary>
/// Has AngleSharp parse a simple selector, such as .price or :nth-child(2), and makes the test for it.
/// </summary>
/// <param name="written">The selector as the query has it.</param>
/// <param name="parsed">What AngleSharp made of that.</param>
internal sealed partial class SimpleSelectors(string written, ISelector parsed) : ISelectorVisitor
{
    private ElementTest? _test;

    private static CssSelectorParser Parser => field ??= new();

    /// <summary>The tests for a compound selector with no element name. Null if it is not CSS.</summary>
    public static ElementTest[]? Compile(string compound, List<string> parts)
    {
        if (compound.Length == 0)
            return [];

        if (Parser.ParseSelector(compound) is not { } whole)
            return null;

        var tests = new List<ElementTest>();
        foreach (var part in parts)
        {
            if (Parser.ParseSelector(part) is not { } parsed)
                return [OnDom(whole)];

            var visitor = new SimpleSelectors(part, parsed);
            parsed.Accept(visitor);
            tests.Add(visitor._test ?? OnDom(parsed));
        }

        return [.. tests];
    }

    public void Id(string value) => _test = new AttributeTest("id", "=", value, StringComparison.Ordinal).Passes;

    public void Class(string name) => _test = new AttributeTest("class", "~=", name, StringComparison.Ordinal).Passes;

    public void Attribute(string name, string op, string? value)
    {
        if (NamespaceOrCodePoint().IsMatch(name))
            return;

        name = name.Replace("\\", "");
        var ignoresCase = parsed.Text switch
        {
            [.., '"', ' ', var flag, ']'] => flag == 'i',
            _ => AttributeTest.IgnoresCase(name),
        };
        var comparison = ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        _test = new AttributeTest(name, op, value ?? "", comparison).Passes;
    }

    public void Child(string name, int step, int offset, ISelector selector)
    {
        var among = selector.Text == "*" ? null : PseudoClasses.AnyOf(AfterOf().Match(written).Value);
        if (name.EndsWith("column", StringComparison.Ordinal) || (among is null && selector.Text != "*"))
            return;

        _test = new PositionTest(step, offset, name.Contains("last"), name.Contains("type"), among).Passes;
    }

    // AngleSharp shows a pseudo-class's argument only as text, and drops its quotes, so it is read as it was written.
    public void PseudoClass(string name)
    {
        var open = written.IndexOf('(');
        if (open < 0)
            _test = PseudoClasses.Plain(name);
        else if (name.StartsWith("contains(", StringComparison.Ordinal))
            _test = PseudoClasses.Contains(name["contains(".Length..^1]);
        else if (written[^1] == ')')
            _test = PseudoClasses.WithSelectors(written[1..open].ToLowerInvariant(), written[(open + 1)..^1]);
    }

    public void Type(string name) { }

    public void PseudoElement(string name) { }

    public void List(IEnumerable<ISelector> selectors) { }

    public void Combinator(IEnumerable<ISelector> selectors, IEnumerable<string> symbols) { }

    public void Many(IEnumerable<ISelector> selectors) { }

    // What is left needs more than the markup, as :checked and :invalid need the rules of form controls.
    private static ElementTest OnDom(ISelector selector) =>
        (tree, element, scope) =>
            selector.Match(
                tree.Dom.Element(element)!,
                tree.Dom.Element(scope) ?? tree.Dom.Page.Document.DocumentElement
            );

    [GeneratedRegex(@"\||\\[\da-fA-F\\]")]
    private static partial Regex NamespaceOrCodePoint();

    [GeneratedRegex(@"(?<=\sof\b).*(?=\)$)", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex AfterOf();
}
