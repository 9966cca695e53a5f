using SpiderHost;

namespace ExamplePlugin;

/// <summary>A spider, run as <c>product-list</c>. A script can derive from it.</summary>
public class ProductListSpider : MasterSpider
{
    /// <inheritdoc/>
    protected override Site Site =>
        new()
        {
            StartUrl = Arg("url"),
            Lines = Arg("lines", "article.product"),
            OnLine = { ["title"] = "h3 a", ["price"] = Field.Of("p.price").AsNumber() },
            NextUrl = "li.next a",
        };

    /// <inheritdoc/>
    protected override IEnumerable<IExtension> Extensions => [new PreferLanguage("en-GB")];
}
