using SpiderHost.Trees;

namespace SpiderHost.Selectors;

/// <summary>A step down or up the tree, which visits each node on its axis.</summary>
internal sealed class WalkingStep(Axis axis, NodeTest test, Predicate[] predicates) : Step(axis, test, predicates)
{
    protected override NodeSet Select(XPathScope scope, Place place)
    {
        var (tree, node) = (scope.Tree, place.Node);
        List<Place>? found = null;
        if (Axis is Axis.Self or Axis.DescendantOrSelf or Axis.AncestorOrSelf)
            AddIfPassing(scope, place, ref found);

        switch (Axis)
        {
            case Axis.Child when place.IsNode:
                for (var child = node + 1; child < tree.End(node); child = tree.End(child))
                    AddIfPassing(scope, new Place(child), ref found);

                break;
            case Axis.Descendant or Axis.DescendantOrSelf when place.IsNode:
                AddDescendants(scope, node, ref found);
                break;
            case Axis.Attribute when place.IsNode:
                AddAttributes(scope, node, ref found);
                break;
            case Axis.Namespace when place.IsNode && tree.IsXml:
                AddNamespaces(scope, node, ref found);
                break;
            case Axis.Parent or Axis.Ancestor or Axis.AncestorOrSelf:
                AddAncestors(scope, place.IsNode ? tree.Parent(node) : node, ref found);
                break;
        }

        return Narrow(scope, NodeSet.Of(found), out _);
    }

    protected override NodeSet WithoutOverlap(PageTree tree, NodeSet from)
    {
        if (Axis is not (Axis.Descendant or Axis.DescendantOrSelf))
            return from;

        var (outermost, end) = (new List<Place>(), 0);
        foreach (var place in from.Places)
        {
            if (place.Node >= end || !place.IsNode)
                outermost.Add(place);

            end = place.IsNode ? Math.Max(end, tree.End(place.Node)) : end;
        }

        return NodeSet.Of(outermost);
    }

    private void AddDescendants(XPathScope scope, int node, ref List<Place>? found)
    {
        var (tree, end) = (scope.Tree, scope.Tree.End(node));
        var name = Test.Kind == NodeTest.Wanted.Element ? Test.Name : null;
        while (++node < end && (name is null || (node = tree.NextNamed(name, node, end)) != PageTree.None))
            AddIfPassing(scope, new Place(node), ref found);
    }

    private void AddAttributes(XPathScope scope, int node, ref List<Place>? found)
    {
        for (int slot = 0, count = scope.Tree.AttributeCount(node); slot < count; slot++)
        {
            if (!TreeNavigator.IsDeclaration(scope.Tree, node, slot))
                AddIfPassing(scope, new Place(node, slot), ref found);
        }
    }

    private void AddNamespaces(XPathScope scope, int node, ref List<Place>? found)
    {
        var navigator = scope.NavigatorAt(new Place(node));
        var slot = Place.FirstNamespace;
        for (var more = navigator.MoveToFirstNamespace(); more; more = navigator.MoveToNextNamespace())
            AddIfPassing(scope, new Place(node, slot++), ref found);
    }

    private void AddAncestors(XPathScope scope, int parent, ref List<Place>? found)
    {
        for (; parent != PageTree.None; parent = Axis == Axis.Parent ? PageTree.None : scope.Tree.Parent(parent))
            AddIfPassing(scope, new Place(parent), ref found, isShared: true);

        found?.Reverse();
    }
}
