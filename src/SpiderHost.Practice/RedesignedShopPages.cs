namespace SpiderHost.Practice;

/// <summary>
/// The shop's markup after a redesign, to practise a repair on. The products and their URLs are the same.
/// </summary>
internal static class RedesignedShopPages
{
    public static bool AreServed => Environment.GetEnvironmentVariable("PRACTICE_SHOP") == "redesigned";

    public static string Line(Product product) =>
        $"""
            <article class="product card">
              <h3><a href="item/{product.Sku}.html">{Html.Text(product.Title)}</a></h3>
              <div class="offer"><span itemprop="price">{product.Price}</span> <small>Delivery £2.50</small></div>
            </article>
            """;

    public static string Facts(Product product) =>
        $"""
            <section class="overview"><h2>Overview</h2><p class="summary">{product.Description}</p></section>
            <dl class="facts">
              <dt>Warranty</dt><dd>2</dd>
              <dt>Units in stock</dt><dd>{product.Stock}</dd>
              <dt>SKU</dt><dd>{product.Sku}</dd>
            </dl>
            """;
}
