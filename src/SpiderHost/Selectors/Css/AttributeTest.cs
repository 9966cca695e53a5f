using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>A test of one attribute, such as .price, #main or [href^="/p/"].</summary>
internal sealed class AttributeTest(string name, string op, string wanted, StringComparison comparison)
{
    // The HTML standard's list of the attributes whose values a selector matches in any case.
    private const string CaselessNames =
        " accept accept-charset align alink axis bgcolor charset checked clear codetype color compact declare defer "
        + "dir direction disabled enctype face frame hreflang http-equiv lang language link media method multiple "
        + "nohref noresize noshade nowrap readonly rel rev rules scope scrolling selected shape target text type "
        + "valign valuetype vlink ";

    public static bool IgnoresCase(string name) => CaselessNames.Contains($" {name} ", StringComparison.Ordinal);

    public bool Passes(PageTree tree, int element, int _)
    {
        var attribute = tree.FindAttribute(element, name);
        if (attribute == PageTree.None)
            return op == "!=";

        return op.Length == 0 || Accepts(tree, element, attribute);
    }

    private bool Accepts(PageTree tree, int element, int attribute)
    {
        var value = tree.AttributeValue(element, attribute, stackalloc char[128]);
        return op switch
        {
            "=" => value.Equals(wanted, comparison),
            "!=" => !value.Equals(wanted, comparison),
            _ when wanted.Length == 0 => false,
            "~=" => HasWord(value),
            "*=" => value.Contains(wanted, comparison),
            "^=" => value.StartsWith(wanted, comparison),
            "$=" => value.EndsWith(wanted, comparison),
            _ => value.StartsWith(wanted, comparison) && value[wanted.Length..] is [] or ['-', ..],
        };
    }

    private bool HasWord(ReadOnlySpan<char> words)
    {
        if (!words.Contains(wanted, comparison))
            return false;

        foreach (var word in words.SplitAny(" \t\n\r\f"))
        {
            if (words[word].Equals(wanted, comparison))
                return true;
        }

        return false;
    }
}
