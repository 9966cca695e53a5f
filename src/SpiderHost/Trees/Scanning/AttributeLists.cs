namespace SpiderHost.Trees.Scanning;

/// <summary>What the parser does with the attributes of a tag as a whole.</summary>
internal static class AttributeLists
{
    public static int IndexOf(TreeBuilder tree, ReadOnlySpan<TreeAttribute> attributes, AttributeName name)
    {
        for (var index = 0; index < attributes.Length; index++)
        {
            if (tree.NameOf(attributes[index]).Name == name.Name)
                return index;
        }

        return -1;
    }

    public static string? ValueOf(TreeBuilder tree, Slice attributes, AttributeName name) =>
        IndexOf(tree, tree.Attributes(attributes), name) is >= 0 and var index
            ? tree.Texts.Read(tree.Attributes(attributes)[index].Value, Escaping.Attribute)
            : null;

    public static bool AreSame(TreeBuilder tree, Slice attributes, Slice others)
    {
        if (attributes.Length != others.Length)
            return false;

        foreach (var attribute in tree.Attributes(attributes))
        {
            var name = tree.NameOf(attribute);
            if (ValueOf(tree, attributes, name) != ValueOf(tree, others, name))
                return false;
        }

        return true;
    }

    /// <summary>A second html or body tag gives the element those attributes that it lacks.</summary>
    public static void Merge(TreeBuilder tree, int element, Slice more)
    {
        var merged = new List<TreeAttribute>();
        var own = tree.Attributes(tree.AttributesOf(element));
        foreach (var attribute in tree.Attributes(more))
        {
            if (IndexOf(tree, own, tree.NameOf(attribute)) < 0)
                merged.Add(attribute);
        }

        if (merged.Count == 0)
            return;

        merged.InsertRange(0, own);
        if (merged.Count > HtmlScanner.MaxAttributes)
            throw new UnusualHtmlException("a great many attributes");

        tree.AttributesOf(element) = new Slice(tree.AttributeCount, merged.Count);
        merged.ForEach(tree.AddAttribute);
    }

    /// <summary>
    /// Gives attributes their names in SVG. In AngleSharp, xlink:href takes the place of an earlier href.
    /// </summary>
    public static Slice AdjustForSvg(TreeBuilder tree, Slice slice)
    {
        var attributes = tree.Attributes(slice);
        var count = 0;
        foreach (var attribute in attributes)
        {
            var name = SvgNames.Adjust(tree.NameOf(attribute));
            var earlier = name.Name == name.Written ? -1 : IndexOf(tree, attributes[..count], name);
            attributes[earlier >= 0 ? earlier : count++] = tree.NewAttribute(name, attribute.Value);
        }

        return slice with
        {
            Length = count,
        };
    }
}
