using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Text;
using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>The functions of XPath 1.0, and those beyond it that Scrapy's users know.</summary>
internal static class XPathFunctions
{
    private const int Many = int.MaxValue;
    private const StringComparison Ordinal = StringComparison.Ordinal;
    private static readonly char[] Spaces = [' ', '\t', '\r', '\n'];

    public static Expression Call(string name, Expression[] arguments)
    {
        if (name == "position" && arguments.Length == 0)
            return Computed.Position;

        var function = Find(name)
            ?? throw new FormatException(
                $"{name}() is not a function of XPath 1.0, nor one of has-class, re:test, re:replace."
            );
        if (arguments.Length < function.Min || arguments.Length > function.Max)
            throw new FormatException($"{name}() does not take {arguments.Length} arguments.");

        // An only argument that is left out is the context node.
        if (arguments.Length == 0 && function.Max == 1)
            arguments = [Computed.Self];

        var needs = arguments.Aggregate(function.Needs, (all, argument) => all | argument.Needs);
        return new Computed(function.Type, needs, focus => function.Body(new Arguments(focus, arguments)));
    }

    private static Function? Find(string name) =>
        name switch
        {
            "position" => Number(0, 0, call => call.Focus.Position),
            "last" => Number(0, 0, call => call.Focus.Size) with { Needs = Needs.Size },
            "count" => Number(1, 1, call => call.Nodes.Count),
            "id" => new Function(1, 1, XPathType.Nodes, ById),
            "name" => Text(0, 1, call => call.FirstNode?.Name ?? ""),
            "local-name" => Text(0, 1, call => call.FirstNode?.LocalName ?? ""),
            "namespace-uri" => Text(0, 1, call => call.FirstNode?.NamespaceURI ?? ""),
            "string" => Text(0, 1, call => call[0]),
            "concat" => Text(2, Many, call => string.Concat(call.Texts)),
            "starts-with" => Boolean(2, 2, call => call[0].StartsWith(call[1], Ordinal)),
            "contains" => Boolean(2, 2, call => call[0].Contains(call[1], Ordinal)),
            "substring-before" => Text(2, 2, call => Before(call[0], call[1])),
            "substring-after" => Text(2, 2, call => After(call[0], call[1])),
            "substring" => Text(2, 3, Substring),
            "string-length" => Number(0, 1, call => call[0].Length),
            "normalize-space" => Text(0, 1, call => string.Join(' ', Words(call[0]))),
            "translate" => Text(3, 3, call => Translate(call[0], call[1], call[2])),
            "boolean" => Boolean(1, 1, call => call.IsTrue),
            "not" => Boolean(1, 1, call => !call.IsTrue),
            "true" => Boolean(0, 0, _ => true),
            "false" => Boolean(0, 0, _ => false),
            "lang" => Boolean(1, 1, IsInLanguage) with { Needs = Needs.Place },
            "number" => Number(0, 1, call => call.Number(0)),
            "sum" => Number(1, 1, call =>
                call.ValuesOf(call.Nodes).Sum(text => Expression.ToNumber(text, call.Focus.Scope))
            ),
            "floor" => Number(1, 1, call => Math.Floor(call.Number(0))),
            "ceiling" => Number(1, 1, call => Math.Ceiling(call.Number(0))),
            "round" => Number(1, 1, call => Round(call.Number(0))),
            "has-class" => Boolean(1, Many, HasClasses) with { Needs = Needs.Place },
            "re:test" => Boolean(2, 3, call => Pattern(call[1], call.Count > 2 ? call[2] : "").IsMatch(call[0])),
            "re:replace" => Text(4, 4, call =>
                Pattern(call[1], call[2]).Replace(call[0], call[3], call[2].Contains('g') ? -1 : 1)
            ),
            _ => null,
        };

    private static Function Text(int min, int max, Func<Arguments, string> body) =>
        new(min, max, XPathType.String, body);

    private static Function Number(int min, int max, Func<Arguments, double> body) =>
        new(min, max, XPathType.Number, call => body(call));

    private static Function Boolean(int min, int max, Func<Arguments, bool> body) =>
        new(min, max, XPathType.Boolean, call => Expression.Box(body(call)));

    private static string[] Words(string text) => text.Split(Spaces, StringSplitOptions.RemoveEmptyEntries);

    private static string Before(string text, string mark) => text[..Math.Max(0, text.IndexOf(mark, Ordinal))];

    private static string After(string text, string mark) =>
        text.IndexOf(mark, Ordinal) is >= 0 and var at ? text[(at + mark.Length)..] : "";

    // A half goes up, even below zero.
    private static double Round(double number) =>
        number - Math.Floor(number) >= 0.5 ? Math.Ceiling(number) : Math.Floor(number);

    private static string Substring(Arguments call)
    {
        var (text, first) = (call[0], Round(call.Number(1)));
        var end = call.Count > 2 ? first + Round(call.Number(2)) : double.PositiveInfinity;
        (first, end) = (Math.Max(first, 1), Math.Min(end, text.Length + 1));
        return first < end ? text[((int)first - 1)..((int)end - 1)] : "";
    }

    private static string Translate(string text, string from, string to)
    {
        var result = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            var index = from.IndexOf(character);
            if (index < to.Length)
                result.Append(index < 0 ? character : to[index]);
        }

        return result.ToString();
    }

    private static NodeSet ById(Arguments call)
    {
        var (value, scope) = (call.All[0].Evaluate(call.Focus), call.Focus.Scope);
        var found = new List<Place>();
        foreach (var text in value is NodeSet nodes ? call.ValuesOf(nodes) : [Expression.ToText(value, scope)])
        {
            foreach (var id in Words(text))
            {
                if (scope.Tree.FindById(id) is not PageTree.None and var node)
                    found.Add(new Place(node));
            }
        }

        return NodeSet.Of(found);
    }

    private static bool IsInLanguage(Arguments call) =>
        $"{call.Focus.Scope.NavigatorAt(call.Focus.Place).XmlLang}-".StartsWith(
            $"{call[0]}-",
            StringComparison.OrdinalIgnoreCase
        );

    private static bool HasClasses(Arguments call)
    {
        var (scope, place) = (call.Focus.Scope, call.Focus.Place);
        var classes = (place.IsNode ? scope.Tree.Attribute(place.Node, "class") : null) ?? "";
        return call.Texts.All(classes.Split([' ', '\t', '\n', '\r', '\f']).Contains);
    }

    private static Regex Pattern(string pattern, string flags) =>
        Patterns.Get(pattern, flags.Contains('i') ? RegexOptions.IgnoreCase : RegexOptions.None);

    private sealed record Function(int Min, int Max, XPathType Type, Func<Arguments, object> Body)
    {
        public Needs Needs { get; init; }
    }

    /// <summary>A call's arguments, each worked out when it is asked for.</summary>
    private readonly record struct Arguments(Focus Focus, Expression[] All)
    {
        public int Count => All.Length;

        public bool IsTrue => All[0].IsTrue(Focus);

        public NodeSet Nodes => All[0].Nodes(Focus);

        public TreeNavigator? FirstNode => Nodes.Places is [var first, ..] ? Focus.Scope.NavigatorAt(first) : null;

        public string[] Texts => Array.ConvertAll(All, TextOf);

        public string this[int index] => TextOf(All[index]);

        public double Number(int index) => All[index].Number(Focus);

        public string[] ValuesOf(NodeSet nodes) => Array.ConvertAll(nodes.Places.ToArray(), Focus.Scope.StringValue);

        private string TextOf(Expression argument) => argument.Text(Focus);
    }
}
