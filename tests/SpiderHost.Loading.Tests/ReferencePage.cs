using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace SpiderHost.Loading.Tests;

/// <summary>Writes the API reference from the built library's signatures and its XML documentation file.</summary>
internal sealed partial class ReferencePage
{
    public const string Command =
        "UPDATE_REFERENCE=1 dotnet test tests/SpiderHost.Loading.Tests --filter ReferenceTests";

    private static readonly Type[] Types =
    [
        typeof(Response),
        typeof(Request),
        typeof(Headers),
        typeof(Selector),
        typeof(SelectorList),
        typeof(Field),
    ];

    private static readonly SymbolDisplayFormat Signature = SymbolDisplayFormat
        .MinimallyQualifiedFormat.RemoveMemberOptions(SymbolDisplayMemberOptions.IncludeContainingType)
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);

    private readonly CSharpCompilation _compilation = CSharpCompilation.Create(
        "reference",
        references: ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path))
    );

    private readonly Dictionary<string, XElement> _comments = XDocument
        .Load(Path.ChangeExtension(typeof(Response).Assembly.Location, ".xml"), LoadOptions.PreserveWhitespace)
        .Descendants("member")
        .DistinctBy(member => (string)member.Attribute("name"))
        .ToDictionary(member => (string)member.Attribute("name"));

    public string ToMarkdown() =>
        $"""
            <!-- Generated from the doc comments. To update it, run: {Command} -->

            # API reference

            This page lists the members of the types that a script uses most. They are all in the namespace
            `SpiderHost`, which scripts import automatically. For examples, see [Spiders](spiders.md),
            [Selectors](selectors.md) and [Sites](sites.md#fields).

            {string.Join(", ", Types.Select(type => $"[`{type.Name}`](#{type.Name.ToLowerInvariant()})"))}

            {string.Join("\n\n", Types.Select(type => Section(_compilation.GetTypeByMetadataName(type.FullName))))}

            """;

    private string Section(INamedTypeSymbol type)
    {
        var tables = type.GetMembers()
            .Where(member => member.DeclaredAccessibility == Accessibility.Public && CommentOf(member) is not null)
            .OrderBy(member => member.Name, StringComparer.OrdinalIgnoreCase)
            .GroupBy(GroupOf)
            .OrderBy(group => group.Key.Order)
            .Select(group => $"| {group.Key.Title} | Description |\n|---|---|\n{string.Join('\n', group.Select(Row))}");
        return string.Join("\n\n", [$"## {type.Name}", Describe(CommentOf(type)), .. tables]);
    }

    private static (int Order, string Title) GroupOf(ISymbol member) =>
        member switch
        {
            IMethodSymbol { MethodKind: MethodKind.Constructor } => (0, "Constructor"),
            { IsStatic: true } => (1, "Static member"),
            IPropertySymbol => (2, "Property"),
            _ => (3, "Method"),
        };

    private string Row(ISymbol member) =>
        $"| `{member.ToDisplayString(Signature)}` | {Describe(CommentOf(member)).Replace("|", @"\|")} |";

    /// <summary>Null for members that the compiler made, and for those that only implement a .NET interface.</summary>
    private XElement? CommentOf(ISymbol symbol)
    {
        var comment = _comments.GetValueOrDefault(symbol.GetDocumentationCommentId());
        while (comment?.Element("inheritdoc") is { } inherited)
            comment = inherited.Attribute("cref") is { } source ? _comments[source.Value] : null;
        return comment;
    }

    private string Describe(XElement comment) =>
        string.Join(
            "<br>",
            comment
                .Elements("param")
                .Select(parameter => $"`{parameter.Attribute("name").Value}`: {TextOf(parameter)}")
                .Prepend(TextOf(comment.Element("summary")))
        );

    private string TextOf(XElement element) =>
        WhiteSpace().Replace(string.Concat(element.Nodes().Select(Inline)), " ").Trim();

    private string Inline(XNode node) =>
        node switch
        {
            XText text => text.Value,
            XElement { Name.LocalName: "c" } code => $"`{code.Value}`",
            XElement { Name.LocalName: "paramref" } parameter => $"`{parameter.Attribute("name").Value}`",
            XElement { Name.LocalName: "see" } link => $"`{NameOf(link.Attribute("cref").Value)}`",
            _ => throw new NotSupportedException($"The reference cannot show {node}."),
        };

    private string NameOf(string id)
    {
        var symbol = DocumentationCommentId.GetFirstSymbolForDeclarationId(id, _compilation);
        return symbol.ContainingType is { } type ? $"{type.Name}.{symbol.Name}" : symbol.Name;
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();
}
