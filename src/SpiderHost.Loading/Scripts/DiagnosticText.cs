using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SpiderHost.Text;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// Shows a diagnostic with its source line, and says what to write where a script differs from ordinary C#.
/// </summary>
internal static class DiagnosticText
{
    public static string Of(Diagnostic diagnostic, Compilation compilation)
    {
        var level = diagnostic.Severity == DiagnosticSeverity.Error ? "error" : "warning";
        var message =
            $"{level} {diagnostic.Id}: "
            + $"{diagnostic.GetMessage(CultureInfo.InvariantCulture).Replace("Submission#0.", "")}";
        if (diagnostic.Location.SourceTree is not { } tree)
            return message;

        var start = diagnostic.Location.GetLineSpan().StartLinePosition;
        var line = tree.GetText().Lines[start.Line].ToString();
        var indent = string.Concat(line.Take(start.Character).Select(character => character == '\t' ? '\t' : ' '));
        var node = tree.GetRoot().FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true);
        var hint = Hint(diagnostic.Id, node, compilation.GetSemanticModel(tree));
        var place = $"{ShownPath.Of(tree.FilePath)}({start.Line + 1},{start.Character + 1})";
        return $"{place}: {message}\n    {line}\n    {indent}^" + (hint is null ? "" : $"\n    {hint}");
    }

    private static string? Hint(string id, SyntaxNode node, SemanticModel model) =>
        id switch
        {
            "CS7021" => "A script has no namespace. Delete the namespace line, and its braces if it has any.",
            "CS1109" or "CS9283" => "In a script, write an extension method at the top level, with no class around it: "
                + "static string Shout(this string text) => text.ToUpper();",
            "CS0120" or "CS0236" or "CS0038" when TopLevelMember(node, model) is { } member => MakeStaticHint(
                member,
                node,
                model
            ),
            "CS0236" =>
                "A field's initializer cannot call the spider's methods. Make it a property: write => in place of =.",
            "CS0507" => "A spider's hooks are protected. Write: protected override",
            "CS8403" => "A callback that yields is declared as: async IAsyncEnumerable<object> Name(Response response)",
            "CS0115" when model.GetDeclaredSymbol(node) is { ContainingType.BaseType: { } parent } member =>
                OverrideHint(member.Name, parent),
            "CS0117"
                when node.FirstAncestorOrSelf<BaseObjectCreationExpressionSyntax>() is { } creation
                    && model.GetTypeInfo(creation).Type is { } type => PropertyHint(node.ToString(), type),
            _ => null,
        };

    private static string MakeStaticHint(ISymbol member, SyntaxNode node, SemanticModel model)
    {
        if (member is not IFieldSymbol field)
            return $"A class can use a top-level member only if it is static. Put static before {member.Name}.";
        var type = field.Type.ToMinimalDisplayString(model, node.SpanStart);
        return $"A class cannot use a top-level variable. Declare it as: static {type} {field.Name} = ...;";
    }

    private static string? PropertyHint(string name, ITypeSymbol type)
    {
        var properties = MembersOf(type).OfType<IPropertySymbol>().Select(property => property.Name);
        var suggestion = Spelling.Suggest(name, properties).Trim();
        return suggestion.Length > 0 ? suggestion : null;
    }

    private static ISymbol? TopLevelMember(SyntaxNode node, SemanticModel model) =>
        model.GetSymbolInfo(node) is var info
        && (info.Symbol ?? info.CandidateSymbols.FirstOrDefault()) is { ContainingType.IsScriptClass: true } member
            ? member
            : null;

    private static string? OverrideHint(string name, ITypeSymbol parent)
    {
        var hooks = MembersOf(parent)
            .Where(member =>
                member is { DeclaredAccessibility: Accessibility.Protected, CanBeReferencedByName: true }
                && (member.IsVirtual || member.IsAbstract)
            )
            .ToList();
        return Spelling.Nearest(name, hooks.Select(hook => hook.Name)) is { } near
            ? $"Did you mean: protected override {hooks.First(hook => hook.Name == near).ToDisplayString(HookFormat)}"
            : null;
    }

    private static SymbolDisplayFormat HookFormat =>
        SymbolDisplayFormat.MinimallyQualifiedFormat.RemoveMemberOptions(
            SymbolDisplayMemberOptions.IncludeContainingType
        );

    private static IEnumerable<ISymbol> MembersOf(ITypeSymbol? type) =>
        type is null ? [] : type.GetMembers().Concat(MembersOf(type.BaseType));
}
