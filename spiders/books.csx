// books.toscrape.com, a site made for practice: a listing, a page for each book, and a next link.
class Books : MasterSpider
{
    protected override Site Site => new()
    {
        StartUrl = Arg("url", "https://books.toscrape.com/"),
        Lines = "article.product_pod",
        OnLine =
        {
            ["title"] = "h3 a::attr(title)",
            ["price"] = Field.Of("p.price_color").AsNumber(),
            ["rating"] = Field.Of("p.star-rating::attr(class)").Re(@"star-rating (\w+)"),
            ["url"] = Field.Of("h3 a").AsUrl(),
        },
        DetailUrl = "h3 a",
        OnDetailPage =
        {
            ["category"] = Field.Of("ul.breadcrumb a").At(-1),
            ["upc"] = Field.Label("UPC"),
            ["stock"] = Field.Label("Availability").AsNumber(),
            ["description"] = "#product_description + p",
        },
        NextUrl = "li.next a",
    };
}
