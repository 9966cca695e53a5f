namespace SpiderHost.Practice;

/// <summary>A listing over three pages, with a detail page for each product.</summary>
internal static class ShopPages
{
    private const int PerPage = 10;

    private static readonly string[] Materials = ["Oak", "Copper", "Linen", "Slate", "Café-style", "Salt & pepper"];
    private static readonly string[] Things = ["lamp", "kettle", "stool", "tray", "clock"];

    public static IReadOnlyList<Product> Products { get; } =
    [
        .. Materials
            .SelectMany(material => Things.Select(thing => (material, thing)))
            .Select(
                (each, index) =>
                    new Product(
                        $"P{index + 1:000}",
                        $"{each.material} {each.thing}",
                        $"£{5 + (index * 37 % 90)}.{index * 53 % 100:00}",
                        index * 7 % 23,
                        $"A well-made {each.thing} for everyday use."
                    )
            ),
    ];

    public static string? Find(string[] path) =>
        path switch
        {
            [] => Listing(1),
            [var name] => Enumerable
                .Range(1, Products.Count / PerPage)
                .Where(number => name == $"page-{number}.html")
                .Select(Listing)
                .FirstOrDefault(),
            ["item", var name] => Products
                .Where(product => name == $"{product.Sku}.html")
                .Select(Detail)
                .FirstOrDefault(),
            _ => null,
        };

    private static string Listing(int number) =>
        Html.Page(
            $"Shop, page {number}",
            $"""
            {Html.Each(
                Products.Skip((number - 1) * PerPage).Take(PerPage),
                RedesignedShopPages.AreServed ? RedesignedShopPages.Line : Line
            )}
            <ul class="pager">{(number * PerPage < Products.Count ? NextLink(number + 1) : "")}</ul>
            """
        );

    private static string NextLink(int number) => $"""<li class="next"><a href="page-{number}.html">Next</a></li>""";

    private static string Line(Product product) =>
        $"""
            <article class="product">
              <h3><a href="item/{product.Sku}.html">{Html.Text(product.Title)}</a></h3>
              <p class="price">{product.Price}</p>
            </article>
            """;

    private static string Detail(Product product) =>
        Html.Page(product.Title, RedesignedShopPages.AreServed ? RedesignedShopPages.Facts(product) : Facts(product));

    private static string Facts(Product product) =>
        $"""
            <div id="description"><p>{product.Description}</p></div>
            <table class="specs">
              <tr><th>SKU</th><td>{product.Sku}</td></tr>
              <tr><th>Stock</th><td>{product.Stock}</td></tr>
            </table>
            """;
}

internal sealed record Product(string Sku, string Title, string Price, int Stock, string Description);
