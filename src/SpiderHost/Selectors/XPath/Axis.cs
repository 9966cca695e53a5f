namespace SpiderHost.Selectors;

internal enum Axis
{
    // These stay within the node that they start from.
    Self,
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    Namespace,

    // These go up.
    Parent,
    Ancestor,
    AncestorOrSelf,

    // These go sideways.
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
}
