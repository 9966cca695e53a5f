using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Acornima;
using Acornima.Ast;

namespace SpiderHost.Selectors.Scripts;

/// <summary>Turns JavaScript's literals into JSON. What only running the script could tell becomes null.</summary>
internal static class JavaScriptValues
{
    public static JsonNode? Of(Node? node, int depth = 0) =>
        node switch
        {
            _ when depth >= JsonText.MaxDepth / 2 => throw new System.Text.Json.JsonException(
                $"The script's data nests over {JsonText.MaxDepth / 2} deep."
            ),
            ObjectExpression members => ObjectOf(members, depth),
            ArrayExpression list => new JsonArray([.. list.Elements.Select(element => Of(element, depth + 1))]),
            BooleanLiteral truth => JsonValue.Create(truth.Value),
            NumericLiteral number => NumberOf(number, ""),
            UnaryExpression { Operator: Operator.UnaryNegation, Argument: NumericLiteral number } => NumberOf(
                number,
                "-"
            ),
            UnaryExpression { Operator: Operator.UnaryPlus, Argument: NumericLiteral number } => NumberOf(number, ""),

            // Minifiers write true as !0.
            UnaryExpression { Operator: Operator.LogicalNot, Argument: NumericLiteral number } => JsonValue.Create(
                number.Value == 0
            ),
            CallExpression call when JsonIn(call) is { } json => JsonText.TryParse(json),
            _ => TextOf(node, depth) is { } text ? JsonValue.Create(text) : null,
        };

    /// <summary>The text that a call of JSON.parse is given, or null for any other call.</summary>
    public static string? JsonIn(CallExpression call) =>
        call
            is
        {
            Callee: MemberExpression
            {
                Object: Identifier { Name: "JSON" },
                Property: Identifier { Name: "parse" }
            },
            Arguments: [var text, ..]
        }
            ? TextOf(text, 0)
            : null;

    private static JsonObject ObjectOf(ObjectExpression literal, int depth)
    {
        var result = new JsonObject();
        foreach (var property in literal.Properties.OfType<Property>())
        {
            var name = property switch
            {
                { Computed: false, Key: Identifier key } => key.Name,
                { Key: NumericLiteral key } => key.Raw,
                _ => TextOf(property.Key, depth),
            };
            if (name is not null)
                result[name] = Of(property.Value, depth + 1);
        }
        return result;
    }

    // As written where that is JSON, so that a long id and the zero of 9.50 are kept.
    private static JsonNode? NumberOf(NumericLiteral number, string sign)
    {
        var isPlain =
            number.Raw is "0" or [>= '1' and <= '9', ..] or ['0', '.', ..]
            && number.Raw[^1] != '.'
            && number.Raw.All(character => character == '.' || char.IsAsciiDigit(character));
        if (isPlain)
            return JsonNode.Parse(sign + number.Raw);
        return double.IsFinite(number.Value)
            ? JsonNode.Parse(sign + number.Value.ToString(CultureInfo.InvariantCulture))
            : null;
    }

    private static string? TextOf(Node? node, int depth) =>
        node switch
        {
            _ when depth >= JsonText.MaxDepth => null,
            StringLiteral text => WellFormed(text.Value),
            TemplateLiteral { Quasis: [{ Value.Cooked: { } only }] } => WellFormed(only),
            BinaryExpression { Operator: Operator.Addition } sum
                when TextOf(sum.Left, depth + 1) is { } left && TextOf(sum.Right, depth + 1) is { } right => left
                + right,
            CallExpression { Callee: Identifier { Name: "decodeURIComponent" }, Arguments: [StringLiteral escaped] } =>
                Uri.UnescapeDataString(escaped.Value),
            _ => null,
        };

    // JSON cannot hold half of a surrogate pair.
    private static string WellFormed(string text) =>
        text.AsSpan().ContainsAnyInRange('\ud800', '\udfff')
            ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text))
            : text;
}
