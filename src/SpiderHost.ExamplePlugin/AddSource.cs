using SpiderHost;

namespace ExamplePlugin;

/// <summary>An item pipeline that any spider gets with <c>-s Extensions=AddSource</c>.</summary>
/// <param name="crawl">Given by the host.</param>
public sealed class AddSource(ICrawl crawl) : IItemPipeline
{
    /// <inheritdoc/>
    public Task<Item> Process(Item item, Response? response)
    {
        item["source"] = crawl.SpiderName;
        return Task.FromResult(item);
    }
}
