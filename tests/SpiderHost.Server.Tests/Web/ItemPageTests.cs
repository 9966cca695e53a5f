using System.Text;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Tests.Web;

public class ItemPageTests
{
    private const long Last = 1_000_000;

    private long _itemsRead;

    [Fact]
    public void Any_page_of_a_million_items_reads_only_its_own_and_skips_the_gaps()
    {
        Assert.Equal("1 2 4 5, next 5", Page(0, isBackward: false));
        Assert.Equal("1000000 999998 999997 999995, next 999995", Page(long.MaxValue, isBackward: true));
        Assert.Equal("2 1, next ", Page(4, isBackward: true));
        Assert.Equal("999998 1000000, next ", Page(999_997, isBackward: false));
        Assert.Equal(12, _itemsRead);
    }

    [Fact]
    public void A_long_search_says_where_to_go_on()
    {
        Assert.Equal(", next 200000", Page(0, isBackward: false, "N200002."));
        Assert.Equal("200002, next 400000", Page(200_000, isBackward: false, "N200002."));
        Assert.Equal("4900 3901 2900 1901, next 1901", Page(5000, isBackward: true, "marked"));
    }

    [Theory]
    [InlineData("ZÜRICH", true)]
    [InlineData("a \"b\"", true)]
    [InlineData("456789", true)]
    [InlineData("inner", true)]
    [InlineData("title", false)]
    [InlineData("null", false)]
    [InlineData("\\", false)]
    public void A_search_looks_in_values_and_not_in_names_or_escapes(string text, bool matches)
    {
        var json = """{"title":"Zürich, a \"b\"","id":1234567890123456789,"none":null,"list":[{"x":"Inner"}]}"""u8;
        Assert.Equal(matches, new ItemSearch(text).Matches(json.ToArray()));
    }

    private string Page(long from, bool isBackward, string find = "")
    {
        var page = ItemPage.Read(Read, Last, from, isBackward, count: 4, new ItemSearch(find));
        return $"{string.Join(' ', page.Rows.Select(row => row.Id))}, next {page.Next}";
    }

    // Every third item has been replaced.
    private IEnumerable<(long Id, byte[] Json)> Read(long afterId, long lastId)
    {
        for (var id = afterId + 1; id <= lastId; id++)
        {
            if (id % 3 == 0)
                continue;
            _itemsRead++;
            var mark = id is 901 or 1901 or 2900 or 3901 or 4900 ? "marked" : "";
            yield return (id, Encoding.UTF8.GetBytes($$"""{"name":"n{{id}}.{{mark}}"}"""));
        }
    }
}
