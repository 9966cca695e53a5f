using System.Text.Json;
using System.Text.Json.Nodes;
using Acornima;
using Acornima.Ast;
using SpiderHost.Trees;

namespace SpiderHost.Selectors.Scripts;

/// <summary>The data that is written out in a script. The script is parsed, and never run.</summary>
internal sealed class ScriptData
{
    // The syntax tree takes many times the memory of its text.
    private const int MaxLength = 16 << 20;

    private ScriptData(Node program)
    {
        var pending = new Stack<(Node Node, string? Name)>([(program, null)]);
        while (pending.TryPop(out var next))
        {
            var isData =
                next.Node is ObjectExpression or ArrayExpression
                || (next.Node is CallExpression call && JavaScriptValues.JsonIn(call) is not null);
            if (isData || (next.Name is not null && next.Node is Literal or UnaryExpression or TemplateLiteral))
                Add(JavaScriptValues.Of(next.Node), next.Name);
            else
                foreach (var child in next.Node.ChildNodes.Reverse())
                    pending.Push((child, NameFor(child, next.Node, next.Name)));
        }
    }

    /// <summary>The objects and lists that the script assigns or passes to a function, unless they are empty.</summary>
    public List<JsonNode> Values { get; } = [];

    /// <summary>What the script assigns, by the last part of each name.</summary>
    public JsonObject ByName { get; } = [];

    /// <summary>Null if the text is not JavaScript.</summary>
    public static ScriptData? Parse(string text)
    {
        if (text.Length > MaxLength)
            return null;
        var program = Try(parser => parser.ParseScript(text)) ?? Try(parser => parser.ParseModule(text));
        return program is null ? null : new ScriptData(program);
    }

    /// <summary>
    /// The data of a script element, or of the text in one. Null for anything else, and for plain JSON.
    /// </summary>
    public static ScriptData? Of(Selector scope)
    {
        if (scope is not NodeSelector { Attribute: PageTree.None, Tree: var tree })
            return null;
        var element = tree.IsText(scope.Node) ? tree.Parent(scope.Node) : scope.Node;
        return tree.Name(element) == "script"
            ? tree.Cache.Keep(element, () => OfElement(tree, element, scope.Page))
            : null;
    }

    private static ScriptData? OfElement(PageTree tree, int element, Response page)
    {
        // Where a script is declared to be JSON, a mistake in it is the query's error.
        var text = tree.StringValue(element);
        var isDeclared = tree.Attribute(element, "type")?.Contains("json", StringComparison.OrdinalIgnoreCase) == true;
        if (text.AsSpan().TrimStart() is ['{' or '[' or '"', ..] && (isDeclared || IsOneValue(text)))
            return null;
        if (Parse(text) is { } data)
            return data;

        // A query such as "script" also matches templates, and one of those should not fail the page.
        page.Diagnostics?.Add(
            "script/malformed_count",
            "scripts skipped for being neither JSON nor JavaScript",
            page.Url
        );
        return Parse("");
    }

    private static bool IsOneValue(string text)
    {
        try
        {
            return text.AsSpan().TrimStart()[0] == '"'
                ? JsonText.TryParse(text) is not null
                : JsonText.Parse(text) is not null;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static Node? Try(Func<Parser, Node> parse)
    {
        try
        {
            return parse(new Parser(new ParserOptions { AllowReturnOutsideFunction = true, Tolerant = true }));
        }
        catch (Exception error) when (error is ParseErrorException or InsufficientExecutionStackException)
        {
            return null;
        }
    }

    private static string? NameFor(Node child, Node parent, string? parentName) =>
        parent switch
        {
            VariableDeclarator variable when child == variable.Init => NameOf(variable.Id),
            AssignmentExpression assignment when child == assignment.Right => NameOf(assignment.Left),

            // As in: state = state || {...}
            LogicalExpression => parentName,
            _ => null,
        };

    private static string? NameOf(Node target) =>
        target switch
        {
            Identifier variable => variable.Name,
            MemberExpression { Computed: false, Property: Identifier member } => member.Name,
            MemberExpression { Property: StringLiteral member } => member.Value,
            _ => null,
        };

    private void Add(JsonNode? value, string? name)
    {
        if (value is JsonObject { Count: > 0 } or JsonArray { Count: > 0 })
            Values.Add(value);
        if (value is not null && name is not null)
            ByName[name] = value;
    }
}
