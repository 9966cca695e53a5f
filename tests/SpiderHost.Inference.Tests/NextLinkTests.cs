using static SpiderHost.Inference.Tests.Pages;

namespace SpiderHost.Inference.Tests;

public class NextLinkTests
{
    private static readonly string Lines = Each(6, n =>
        $"<div class=card><h3><a href=/item/{n}>The next thing {n}</a></h3><p>${n}.50</p></div>"
    );

    [Theory]
    [InlineData("<a href=/more>Nächste Seite</a>", "/more")]
    [InlineData("<a href=/more>Следующая →</a>", "/more")]
    [InlineData("<a href=/more>次へ</a>", "/more")]
    [InlineData("<a href=/less>Newer posts</a> <a href=/more>« Older posts</a>", "/more")]
    [InlineData("<a href=/more><img src=arrow.gif alt=Next></a>", "/more")]
    [InlineData("<div class=pager><a href=/more><i class=icon-chevron-right></i></a></div>", "/more")]
    [InlineData("<p><a href=?page=1>&lt;</a> <a href=?page=3>&gt;</a> <a href=?page=9>&gt;&gt;</a>", "/list/?page=3")]
    [InlineData("<p><a href=/a>1</a> <b>2</b> <a href=/c>3</a> <a href=/d>4</a> <a href=/z>»</a>", "/c")]
    [InlineData("<p><a href=?page=1>1</a> | 2 | <a href=?page=3>3</a> | <a href=?page=4>4</a>", "/list/?page=3")]
    [InlineData("<p><a href=/a>1-20</a> <span class=on>21-40</span> <a href=/c>41-60</a>", "/c")]
    [InlineData("<p>Page 2 of 9 <a href=?page=3>ოღონდ</a>", "/list/?page=3")]
    [InlineData(
        "<form><select name=page onchange=submit()><option>1<option selected>2<option>3</select></form>",
        "/list/?page=3"
    )]
    [InlineData("<p><a href=?page=1>1</a> <b>2</b> <a class=disabled href=?page=3>Next</a>", null)]
    [InlineData("<p><a href=?page=1>Previous</a> <a href=?page=2>Next</a>", null)]
    [InlineData("<div class=carousel><a href=/slide/2 class=next>›</a></div>", null)]
    [InlineData("<p><a href=/2025>2025</a> <b>2026</b> <a href=/2027>2027</a>", null)]
    [InlineData("<a href=/about>Read more</a> <a href=/2026>What comes next for us</a>", null)]
    [InlineData("<p><a href=/a>1</a> <a href=/b>2</a> you are here <a href=/d>4</a> <a href=/e>5</a>", "/d")]
    [InlineData("<p><a href=/topic?id=7&page=3>Third part</a>", null)]
    public void The_second_page_leads_to(string pager, string? expected) =>
        Assert.Equal(
            expected is null ? [] : [$"http://shop.test{expected}"],
            Suggest(Lines + pager, url: $"{Url}?page=2").Next
        );

    [Fact]
    public void A_pager_counts_even_with_no_list() =>
        Assert.Equal(
            [$"{Url}?page=2"],
            Suggest("<p>Nothing here<p><b>1</b> <a href=?page=2>2</a> <a href=?page=3>3</a>").Next
        );
}
