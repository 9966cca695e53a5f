namespace SpiderHost.Articles;

/// <summary>How much text a node holds, and of what kind. Lengths are in characters other than white space.</summary>
internal struct NodeMeasures
{
    public ElementRole Role;
    public bool IsBlock;

    /// <summary>All the text within it.</summary>
    public int Text;

    /// <summary>The part of <see cref="Text"/> that is in links.</summary>
    public int LinkText;

    /// <summary>The part of <see cref="LinkText"/> that leads to other pages of the site.</summary>
    public int SiteLinkText;

    /// <summary>It holds a heading that links to another page of the site.</summary>
    public bool HasLinkedHeading;

    /// <summary>It holds an image that links to another page of the site.</summary>
    public bool HasLinkedImage;
    public bool HasImage;
    public bool HasHeading;

    /// <summary>It holds a box for an email address or a password.</summary>
    public bool HasSignUp;

    /// <summary>It holds code, a table or a quote.</summary>
    public bool HasStructure;

    /// <summary>A block's text outside the blocks within it.</summary>
    public int OwnText;
    public int OwnLinkText;
    public bool HasPunctuation;

    /// <summary>How much of a block's own text reads like sentences.</summary>
    public int OwnProse;

    /// <summary>The prose within it, less that of comments.</summary>
    public int AllProse;

    /// <summary>The prose within it, less that of all the boilerplate within it.</summary>
    public int Prose;

    public readonly bool IsBoilerplate => Role >= ElementRole.Boilerplate;

    /// <summary>Its own text is long enough to be more than a label.</summary>
    public readonly bool IsSentence => OwnProse >= PageOutline.SentenceLength;

    public readonly double LinkDensity => Text == 0 ? 0 : (double)LinkText / Text;

    public void Add(in NodeMeasures child)
    {
        Text += child.Text;
        LinkText += child.LinkText;
        SiteLinkText += child.SiteLinkText;
        AllProse += child.Role == ElementRole.Comments ? 0 : child.AllProse;
        HasLinkedHeading |= child.HasLinkedHeading;
        HasLinkedImage |= child.HasLinkedImage;
        HasHeading |= child.HasHeading;
        HasSignUp |= child.HasSignUp;
        HasImage |= child.HasImage;
        HasStructure |= child.HasStructure;
    }
}
