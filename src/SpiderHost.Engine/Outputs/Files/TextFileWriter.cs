using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// JSON Lines, a JSON array or XML: a record for each item, perhaps between a header and a footer. It is whole after
/// each batch.
/// </summary>
internal sealed class TextFileWriter(
    OutputFile file,
    OutputContext context,
    byte[] header,
    Func<StoredItem, bool, byte[]> encode
) : FileWriter(file)
{
    public static TextFileWriter For(OutputTarget target, OutputContext context)
    {
        var (header, footer) = target.Format switch
        {
            "json" => ("["u8.ToArray(), "\n]\n"u8.ToArray()),
            "xml" => (XmlItem.Header, XmlItem.Footer),
            _ => ([], []),
        };
        var file = new OutputFile(target, context.Records, context.KeepsTrustedResults) { Footer = footer };
        if (footer.Length > 0 && !file.HasBegun && file.Ending().Length > 0 && !file.EndsWithFooter())
            throw new IOException(
                $"It does not end with {System.Text.Encoding.UTF8.GetString(footer).Trim()} in UTF-8, "
                    + "so items cannot be added to it. Use -O to replace it."
            );
        return new TextFileWriter(
            file,
            context,
            header,
            target.Format switch
            {
                "json" => (item, isFirst) => [.. isFirst ? "\n"u8 : ",\n"u8, .. item.Json],
                "xml" => (item, _) => XmlItem.Encode(item.ToItem()),
                _ => (item, _) => [.. item.Json, (byte)'\n'],
            }
        );
    }

    public override void Write(IReadOnlyList<StoredItem> items, long lastId)
    {
        var ending = header.Length == 0 ? [] : Output.Ending();
        if (header.Length > 0 && ending.Length == 0)
            Output.Append([ending = header], Position);
        var added = items.Where(item => item.Removes is null).ToList();
        var records = added.Select((item, index) => encode(item, index == 0 && ending.AsSpan().EndsWith(header)));
        Output.Append(records, lastId, hasRemovals: added.Count < items.Count);
    }

    protected override void Finish(ItemSource source, long lastId, bool isTrusted)
    {
        CatchUp(source, lastId);
        if (isTrusted && !Output.HasBegun)
            Write([], lastId);
        if (Output.RemovalsAfter is not { } afterId)
            return;

        var stale = new StaleRecords(
            source.Removals(afterId, Position).Select(item => RecordFilter.Trim(encode(item, true)))
        );
        Output.Rewrite(draft => RecordFilter.Copy(Output.Path, draft, stale), Position, appliesRemovals: true);
        if (!stale.AreAllFound)
            context.ReportStaleItems();
    }
}
