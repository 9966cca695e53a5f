using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SpiderHost.Sites;

namespace SpiderHost.Loading.Literals;

/// <summary>Finds the literals of a script's Site in its syntax tree.</summary>
internal static class ScriptLiterals
{
    public static List<QueryLiteral> In(string code)
    {
        var root = CSharpSyntaxTree
            .ParseText(code, new CSharpParseOptions(LanguageVersion.Latest, kind: SourceCodeKind.Script))
            .GetRoot();
        return
        [
            .. root.DescendantNodes()
                .OfType<LiteralExpressionSyntax>()
                .Where(literal => literal.IsKind(SyntaxKind.StringLiteralExpression) && IsWholeQuery(literal))
                .Select(literal => new QueryLiteral(
                    PathOf(literal),
                    literal.Token.ValueText,
                    literal.Span.Start,
                    literal.Span.Length
                )),
        ];
    }

    private static bool IsWholeQuery(LiteralExpressionSyntax literal) =>
        literal.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Right == literal,
            ArgumentSyntax argument => MethodOf(argument)
                is nameof(Field.Of)
                    or nameof(Field.Label)
                    or nameof(Field.Column)
                    or nameof(Field.Pairs)
                    or nameof(Field.Objects)
                    or nameof(Field.Find),
            _ => false,
        };

    private static string? MethodOf(ArgumentSyntax argument) =>
        argument.Parent?.Parent is InvocationExpressionSyntax call
            ? (call.Expression.GetLastToken().Parent as SimpleNameSyntax)?.Identifier.Text
            : null;

    private static List<string> PathOf(LiteralExpressionSyntax literal) =>
        [.. literal.AncestorsAndSelf().Select(node => KeyOf(node, literal)).OfType<string>().Reverse()];

    private static string? KeyOf(SyntaxNode node, LiteralExpressionSyntax literal) =>
        node switch
        {
            AssignmentExpressionSyntax { Parent: InitializerExpressionSyntax, Left: IdentifierNameSyntax member } =>
                member.Identifier.Text,
            AssignmentExpressionSyntax { Left: ImplicitElementAccessSyntax { ArgumentList.Arguments: [var key] } } => (
                key.Expression as LiteralExpressionSyntax
            )
                ?.Token
                .ValueText
                ?? key.ToString(),
            ArgumentSyntax argument when MethodOf(argument) == nameof(Field.Find) => SpiderQuery.FindKey,
            ArgumentSyntax argument
                when MethodOf(argument) == nameof(Field.Objects) && argument.Expression != literal =>
                SpiderQuery.FieldsKey,
            ExpressionElementSyntax { Parent: CollectionExpressionSyntax list } element =>
                $"{list.Elements.IndexOf(element)}",
            BaseObjectCreationExpressionSyntax { Parent: InitializerExpressionSyntax list } entry =>
                $"{list.Expressions.IndexOf(entry)}",
            _ => null,
        };
}
