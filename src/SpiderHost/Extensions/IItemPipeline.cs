namespace SpiderHost;

/// <summary>A step that every item passes before it is stored.</summary>
public interface IItemPipeline : IExtension
{
    /// <summary>Returns the item, changed or not. Throw <see cref="DropException"/> to drop it with a reason.</summary>
    /// <param name="item">The item, after the spider's <c>ProcessItem</c> and earlier pipelines.</param>
    /// <param name="response">The page that gave the item; null if the request failed with no response.</param>
    Task<Item> Process(Item item, Response? response);
}
