using System.Text;

namespace SpiderHost.Tests;

public class FormTests
{
    [Theory]
    [InlineData("<input name=a value='1 &amp; é'><input name=a value=2><input value=x>", "a=1+%26+%C3%A9&a=2")]
    [InlineData("<input name=a disabled><fieldset disabled><input name=b></fieldset><input name=c>", "c=")]
    [InlineData("<input type=checkbox name=a><input type=checkbox name=b checked>", "b=on")]
    [InlineData("<input type=radio name=r value=1 checked><input type=radio name=r value=2 checked>", "r=2")]
    [InlineData("<select name=s><option disabled>x<option> y z </select>", "s=y+z")]
    [InlineData("<select name=s multiple><option selected>1<option>2<option selected value=c>3</select>", "s=1&s=c")]
    [InlineData("<button type=button name=n><button name=go value=1></button><input type=submit name=no>", "go=1")]
    [InlineData("<input type=image name=i>", "i.x=0&i.y=0")]
    [InlineData("<textarea name=t>\na\nb</textarea>", "t=a%0D%0Ab")]
    [InlineData("<input name=a form=other></form><input name=b value=1 form=f>", "b=1")]
    public void Sends_what_a_browser_sends(string controls, string expected) =>
        Assert.Equal(expected, BodyOf(Pages.Html($"<form id=f method=post>{controls}</form>").Form().Submit()));

    [Fact]
    public void A_GET_form_replaces_the_query_and_heeds_the_base()
    {
        Assert.Equal(
            "http://h.test/s?q=a",
            Pages.Html("<form><input name=q value=a>", "http://h.test/s?page=1&old=x").Form().Submit().Url
        );
        Assert.Equal(
            "http://h.test/app/go?",
            Pages.Html("<base href=/app/><form action=go>", "http://h.test/x/y").Form().Submit().Url
        );
    }

    [Fact]
    public void Set_takes_text_lists_ticks_and_null_and_leaves_the_form_reusable()
    {
        var form = Pages
            .Html(
                """
                <form method=post><input type=checkbox name=ok value=yes><input name=a value=1><input name=gone>
                <select name=s><option value=n>North<option value=s>South</select>
                """
            )
            .Form();
        var filled = form.Set("s", "South")
            .Set("a", new[] { 2, 3 })
            .Set("ok", true)
            .Set("gone", null)
            .Set("extra", "x");
        Assert.Equal("ok=yes&a=2&a=3&s=s&extra=x", BodyOf(filled.Submit()));
        Assert.Equal("a=1&gone=&s=n", BodyOf(form.Submit()));
    }

    [Fact]
    public void With_no_query_the_form_is_the_one_that_has_the_fields()
    {
        var page = Pages.Html("<form action=/search><input name=q></form><form action=/login><input name=user></form>");
        Assert.Equal("http://example.test/login?user=u", page.Form().Set("user", "u").Submit().Url);
        Assert.Contains("form[action='/login']", Assert.Throws<UsageException>(() => page.Form("#nope")).Message);
    }

    [Fact]
    public void The_pressed_button_may_change_the_action()
    {
        var form = Pages
            .Html("<form><button name=a>One</button><button name=b formaction=/b formmethod=post>Two</button>")
            .Form();
        var request = form.Click("Two").Submit();
        Assert.Equal(("POST", "http://example.test/b", "b="), (request.Method, request.Url, BodyOf(request)));
    }

    [Fact]
    public void A_form_between_table_rows_keeps_its_controls() =>
        Assert.Equal(
            "a=1",
            BodyOf(Pages.Html("<table><form method=post><tr><td><input name=a value=1></form></table>").Form().Submit())
        );

    [Fact]
    public void Values_are_sent_in_the_pages_encoding() =>
        Assert.Equal(
            "q=%FF%26%2320013%3B",
            BodyOf(
                Pages
                    .Of("<form method=post>"u8.ToArray(), "text/html; charset=windows-1251")
                    .Form()
                    .Set("q", "я中")
                    .Submit()
            )
        );

    [Fact]
    public void Multipart_is_the_same_for_the_same_values()
    {
        var form = Pages
            .Html("<form method=post enctype=multipart/form-data><input name=a value=1><input type=file name=f>")
            .Form();
        var request = form.Attach("f", "x\".txt", "hi"u8.ToArray(), "text/plain").Submit();
        var boundary = request.Headers["Content-Type"].Split("boundary=")[1];
        Assert.Equal(
            $"--{boundary}\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--{boundary}\r\n"
                + "Content-Disposition: form-data; name=\"f\"; filename=\"x%22.txt\"\r\nContent-Type: "
                + $"text/plain\r\n\r\nhi\r\n--{boundary}--\r\n",
            BodyOf(request)
        );
        Assert.Equal(BodyOf(form.Submit()), BodyOf(form.Submit()));
    }

    private static string BodyOf(Request request) => Encoding.Latin1.GetString(request.Body.Span);
}
