// A listing, a detail page for each line, and a next page. Edit the queries while `spiderhost dev NAME` runs.
class NewSpider : MasterSpider
{
    protected override Site Site => new()
    {
        StartUrl = Arg("url"),
        Lines = "article",
        OnLine = { ["title"] = Field.Of("a").At(0), ["url"] = Field.Of("a").AsUrl() },
        DetailUrl = "a",
        OnDetailPage = { ["heading"] = "h1" },
        NextUrl = "a[rel=next], .next a",
    };
}
