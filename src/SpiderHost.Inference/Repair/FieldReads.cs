using SpiderHost.Selectors;
using SpiderHost.Sites;

namespace SpiderHost.Inference.Repair;

/// <summary>
/// Reads a field on pages that it was not written for, where its query or the user's function may throw.
/// </summary>
internal static class FieldReads
{
    /// <summary>The matches that count, before any modifier leaves something out of them.</summary>
    public static List<Selector> Matches(SpiderQuery query, Field field, Selector scope) =>
        Try(() =>
        {
            var matches = field.Source!.ToField().Select(scope);
            if (query.Role == QueryRole.Lines)
                return matches.FindAll(line =>
                    !Sites.Tables.TableColumns.IsHeadingRow(
                        line,
                        query.Inner.SelectMany(inner => inner.Field.ColumnKeys)
                    )
                );
            var takesFirst =
                field.TakesFirst
                || (query.DetailLevel is not null && scope is not PageSelector && query.Inner.Count == 0);
            return
                takesFirst
                && matches.Count > 1
                && Texts(query, field.WithSource(Field.From("", _ => matches[..1])), scope)
                    .SequenceEqual(Texts(query, field, scope).Take(1))
                ? matches[..1]
                : matches;
        });

    /// <summary>The field's value as texts, with its modifiers applied. A default is no value.</summary>
    public static List<string> Texts(SpiderQuery query, Field field, Selector scope) =>
        Try<string>(() =>
            query.Role switch
            {
                QueryRole.Lines or QueryRole.Block =>
                [
                    .. Matches(query, field, scope)
                        .Take(2000)
                        .Select(match => match.Text() is { Length: > 0 } text ? text : match.Get()),
                ],
                QueryRole.Link or QueryRole.NextLink when !field.IsUrl =>
                [
                    .. field
                        .ReadLinks(field.Select(scope), scope.Page, query.Name)
                        .Where(link => !scope.Page.StaysOnPage(link))
                        .Select(link => scope.Page.UrlJoin(link) ?? link)
                        .Distinct(),
                ],
                _ => [.. SameRecord.TextsOf(field.Read(scope, query.Name))],
            }
        );

    private static List<TRead> Try<TRead>(Func<List<TRead>> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return [];
        }
    }
}
