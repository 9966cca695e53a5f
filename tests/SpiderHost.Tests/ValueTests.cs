using System.Text;
using SpiderHost.Items;

namespace SpiderHost.Tests;

public class ValueTests
{
    [Fact]
    public void Objects_become_JSON_with_names_and_order_as_written() =>
        Assert.Equal(
            """{"z":1,"Rate":0.1,"when":"2026-01-02","day":"Monday","order":{"Number":"é<","Parcels":2}"""
                + ""","map":{"1":[true,null]},"nan":null}""",
            PlainValue
                .ToItem(
                    new
                    {
                        z = 1,
                        Rate = 0.1,
                        when = new DateOnly(2026, 1, 2),
                        day = DayOfWeek.Monday,
                        order = new Order("é<", 2),
                        map = new Dictionary<int, bool?[]> { [1] = [true, null] },
                        nan = double.NaN,
                    }
                )
                .ToString()
        );

    [Fact]
    public void Half_a_character_does_not_spoil_an_item() =>
        Assert.Equal("a\uFFFD", ((Item)PlainJson.Parse(new Item { ["t"] = "a\ud83d" }.ToString()))["t"]);

    [Fact]
    public void Meta_is_copied_when_set_and_read_back_as_any_type()
    {
        var list = new List<int> { 1 };
        var meta = new Request(Pages.Url)
            .WithMeta("order", new Order("A", 2))
            .WithMeta("list", list)
            .WithMeta("n", "7")
            .Meta;
        list.Add(2);
        Assert.Equal(new Order("A", 2), meta.Get<Order>("order"));
        Assert.Equal([1], meta.Get<int[]>("list"));
        Assert.Equal(7, meta.Get<int>("n"));
        Assert.Null(meta.Get<int?>("absent"));
        Assert.Contains("'order'", Assert.Throws<InvalidCastException>(() => meta.Get<int>("order")).Message);
    }

    [Fact]
    public void What_cannot_be_stored_says_what_to_write()
    {
        var loop = new Item();
        loop["self"] = loop;
        Assert.Contains("itself", Assert.Throws<UsageException>(() => PlainValue.From(loop)).Message);
        Assert.Contains(
            "Text()",
            Assert.Throws<UsageException>(() => PlainValue.From(new { a = Pages.Html("").Css("p") })).Message
        );
        Assert.Matches("Meta.*Fetch", Assert.Throws<UsageException>(() => new Request(Pages.Url, _ => null)).Message);
    }

    [Fact]
    public void Follow_passes_on_fields_but_not_meta()
    {
        var page = Pages.Html("<a href=x>").For(new Request(Pages.Url).WithField("f", 1).WithMeta("m", 2));
        var next = Assert.Single(page.FollowLinks("a"));
        Assert.Equal(
            ("http://example.test/shop/x", """{"f":1}""", "{}"),
            (next.Url, next.Fields.ToString(), next.Meta.ToString())
        );
        Assert.Null(page.Follow(null));
    }

    [Fact]
    public void Text_stays_text_in_a_header_a_query_and_a_body()
    {
        var request = new Request("http://h/?a=%4a&q=old").WithHeader("X", "a\r\nEvil: 1").WithQuery("q", "a&b=c");
        Assert.Equal("a Evil: 1", request.Headers["x"]);
        Assert.Equal("http://h/?a=%4a&q=a%26b%3Dc", request.Url);
        var post = request.WithFormData(new { a = "x&y", n = new[] { 1, 2 } });
        Assert.Equal(("POST", "a=x%26y&n=1&n=2"), (post.Method, Encoding.UTF8.GetString(post.Body.Span)));
    }

    private sealed record Order(string Number, int Parcels);
}
