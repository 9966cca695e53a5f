namespace SpiderHost.Sites;

/// <summary>The queries that a <see cref="MasterSpider"/> runs on each kind of page.</summary>
internal static class SiteQueries
{
    /// <summary>The queries of a listing's first page, before any link to the listing itself is followed.</summary>
    public static IEnumerable<SpiderQuery> OnEntry(SiteLevel level) =>
        level.Listing.FirstPageUrl is { } first
            ? Member(level, nameof(Listing.FirstPageUrl), QueryRole.Link, first)
            : OnListing(level);

    public static IEnumerable<SpiderQuery> OnListing(SiteLevel level) =>
        [
            .. Fields(level, nameof(Listing.OnPage), level.Listing.OnPage),
            .. Sections(level),
            .. level.Containers.SelectMany(OnListing),
            .. Member(level, nameof(Listing.NextUrl), QueryRole.NextLink, level.Listing.NextUrl),
        ];

    public static IEnumerable<SpiderQuery> OnDetail(SiteLevel level) =>
        Fields(level, nameof(Listing.OnDetailPage), level.Listing.OnDetailPage)
            .Concat(level.Detail is { } detail ? OnEntry(detail) : []);

    private static IEnumerable<SpiderQuery> Sections(SiteLevel level)
    {
        List<SpiderQuery> inner =
        [
            .. Fields(level, nameof(Listing.OnSection), level.Listing.OnSection),
            .. Lines(level),
        ];
        return level.Listing.Sections is { } sections
            ? Member(level, nameof(Listing.Sections), QueryRole.Block, sections, inner)
            : inner;
    }

    private static IEnumerable<SpiderQuery> Lines(SiteLevel level)
    {
        var listing = level.Listing;
        List<SpiderQuery> fields = [.. Fields(level, nameof(Listing.OnLine), listing.OnLine)];
        var link = Member(level, nameof(Listing.DetailUrl), QueryRole.Link, listing.DetailUrl)
            .Select(query => query with { DetailLevel = level.Number });
        return listing switch
        {
            { CustomLines: not null } => [],
            { Lines: { } lines } => Member(level, nameof(Listing.Lines), QueryRole.Lines, lines, [.. fields, .. link]),
            { DetailUrl: not null } => link.Select(query => query with { Inner = [.. query.Inner, .. fields] }),
            _ => fields.Concat(OnDetail(level)),
        };
    }

    private static IEnumerable<SpiderQuery> Member(
        SiteLevel level,
        string name,
        QueryRole role,
        Field? field,
        List<SpiderQuery>? inner = null
    ) =>
        Of(level.Prefix + name, PathOf(level, name), role, field)
            .Select(query => inner is null ? query : query with { Inner = inner });

    private static IEnumerable<SpiderQuery> Fields(SiteLevel level, string member, FieldSet fields) =>
        Fields("", PathOf(level, member), fields);

    private static IEnumerable<SpiderQuery> Fields(string prefix, string[] path, FieldSet fields) =>
        fields.SelectMany(each => Of(prefix + each.Key, [.. path, each.Key], QueryRole.Value, each.Value));

    private static IEnumerable<SpiderQuery> Of(
        string name,
        string[] path,
        QueryRole role,
        Field? field,
        bool isFind = false
    )
    {
        if (field?.Source is not { } source)
            return [];
        string[] own = isFind ? [.. path, SpiderQuery.FindKey] : path;
        var inner = (field.FromFind, field.InnerFields) switch
        {
            ({ } rest, _) when !isFind => Of(name, path, role, rest, isFind: true),
            (_, { } fields) => Fields($"{name}.", [.. path, SpiderQuery.FieldsKey], fields),
            _ => null,
        };
        if (inner is null)
            return [new(name, own, field.IsUrl && role == QueryRole.Value ? QueryRole.Link : role, field)];
        var block = source.ToField();
        return [new(name, own, QueryRole.Block, field.IsOptional ? block.Optional() : block) { Inner = [.. inner] }];
    }

    private static string[] PathOf(SiteLevel level, string member) =>
        [.. level.Prefix.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries), member];
}
