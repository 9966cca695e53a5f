// quotes.toscrape.com, a site made for practice: everything is on the listing, so there is no detail page.
class Quotes : MasterSpider
{
    protected override Site Site => new()
    {
        StartUrl = Arg("url", "https://quotes.toscrape.com/"),
        Lines = "div.quote",
        OnLine = { ["text"] = "span.text", ["author"] = "small.author", ["tags"] = Field.Of("a.tag").AsList() },
        NextUrl = "li.next a",
    };
}
