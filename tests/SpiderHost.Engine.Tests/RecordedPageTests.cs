using SpiderHost.Engine.Storage;

namespace SpiderHost.Engine.Tests;

public class RecordedPageTests
{
    [Fact]
    public void A_recorded_page_loses_a_links_password_and_no_data_that_only_looks_like_one()
    {
        var body = "https://acme.com,bob@example.com <a href=https://ann:hush@a.test/>"u8.ToArray();
        var page = RecordedPage.WithoutSecrets(
            new(new Request("http://a.test/"), 200, Headers.Empty, body),
            new(_ => null)
        );
        Assert.Equal("https://acme.com,bob@example.com <a href=https://a.test/>"u8, page.Body);
    }
}
