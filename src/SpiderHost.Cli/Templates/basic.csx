// A callback that yields items and requests. Edit it while `spiderhost dev NAME` runs.
class NewSpider : Spider
{
    protected override IEnumerable<string> StartUrls => [Arg("url")];

    protected override async IAsyncEnumerable<object> Parse(Response response)
    {
        yield return new { url = response.Url, title = response.Css("title").Text() };
        yield return response.FollowLinks("a[rel=next], .next a", Parse);
    }
}
