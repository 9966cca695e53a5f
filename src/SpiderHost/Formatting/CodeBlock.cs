using System.Text.RegularExpressions;
using SpiderHost.Trees;

namespace SpiderHost.Formatting;

/// <summary>Writes preformatted text as fenced code.</summary>
internal static partial class CodeBlock
{
    public static string Of(PageTree tree, int element)
    {
        var code = InnerText.Of(tree, element).ReplaceLineEndings("\n");
        var fence = MarkdownEscapes.Fence(code, minLength: 3);
        return code.Length == 0 ? "" : $"{fence}{LanguageOf(tree, element)}\n{code}\n{fence}";
    }

    // Highlighters name the language on the code within the block, on the block, or on one of two wrappers.
    private static string? LanguageOf(PageTree tree, int element)
    {
        var parent = tree.Parent(element);
        int[] places = [tree.ChildElements(element).FirstOrDefault(), element, parent, tree.Parent(parent)];
        return places
            .Where(place => place > 0)
            .Select(place => LanguageClass().Match(tree.Attribute(place, "class") ?? "").Groups[1].Value)
            .FirstOrDefault(language => language is not ("" or "default" or "none"));
    }

    [GeneratedRegex(
        @"(?:^|\s)(?:(?:mw-highlight-)?lang(?:uage)?-|highlight-(?:source-)?|brush: ?)([\w+#-]{1,24})(?:[\s;]|$)"
    )]
    private static partial Regex LanguageClass();
}
