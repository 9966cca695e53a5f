namespace SpiderHost.Sites;

/// <summary>What a spider does with a query's matches.</summary>
internal enum QueryRole
{
    Value,

    /// <summary>Further queries are read within them.</summary>
    Block,
    Lines,
    Link,
    NextLink,
}

/// <summary>One of a spider's queries, with those that are read within its matches.</summary>
/// <param name="Name">As it is shown: a field's name, or a member of the Site.</param>
/// <param name="Path">The keys that lead to it in a Site, as in OnLine, price. Empty for a query in a callback.</param>
/// <param name="Role">What its matches are for.</param>
/// <param name="Field">The query with its modifiers.</param>
internal sealed record SpiderQuery(string Name, IReadOnlyList<string> Path, QueryRole Role, Field Field)
{
    /// <summary>The step of a path into the fields of <see cref="Field.Objects"/>.</summary>
    public const string FieldsKey = "fields";

    /// <summary>The step of a path to the query of <see cref="Field.Find"/>.</summary>
    public const string FindKey = "find";

    /// <summary>Tells it from the spider's other queries. It is part of the stored evidence.</summary>
    public string Key { get; init; } = string.Join('/', Path);

    public List<SpiderQuery> Inner { get; init; } = [];

    /// <summary>For the link to a detail page: the number of its listing.</summary>
    public int? DetailLevel { get; init; }

    public QuerySource Source => Field.Source!;

    public IEnumerable<SpiderQuery> WithAllInner => Inner.SelectMany(inner => inner.WithAllInner).Prepend(this);
}
