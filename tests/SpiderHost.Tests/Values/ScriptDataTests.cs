using System.Text;
using System.Text.Json;

namespace SpiderHost.Tests.Values;

public class ScriptDataTests
{
    [Theory]
    [InlineData("window.__STATE__ = {\"a\": {\"b\": 9.50}};", "$.a.b", "9.50")]
    [InlineData("window.__STATE__ = {\"a\": 1};", "$.__STATE__.a", "1")]
    [InlineData(
        "var q = q || []; const s = {a: 'x' + `y`, /* c */ b: [!0, -1, 0x10,],}; go();",
        "$",
        "{\"a\":\"xy\",\"b\":[true,-1,16]}"
    )]
    [InlineData("var one = {a: 1}, two = {b: 2};", "$.b", "2")]
    [InlineData("let s = JSON.parse('{\\\"a\\\": \\\"\\\\u00e9\\\"}')", "$.a", "é")]
    [InlineData("s = JSON.parse(decodeURIComponent('%7B%22a%22%3A1%7D'))", "$.a", "1")]
    [InlineData("$(function () { layer.push({id: 12345678901234567890}) })", "$.id", "12345678901234567890")]
    [InlineData("export default {a: 1}", "$.a", "1")]
    [InlineData("\"use strict\"; var one = {a: 1}, two = {b: 2};", "$.b", "2")]
    [InlineData("{ go(); }", "$.a", null)]
    [InlineData("var price = 5;", "$.price", "5")]
    [InlineData("{a: 1};", "$.a", "1")]
    [InlineData("s = {a: 1 + 1, b: run(), c() {}, ...d}; while (true) {}", "$", "{\"a\":null,\"b\":null,\"c\":null}")]
    [InlineData("<li>{{ name }}</li>", "$.a", null)]
    public void JSONPath_reads_what_a_script_writes_out(string script, string query, string? expected)
    {
        var page = Pages.Html($"<script src=a.js></script><script>{script}</script>");
        Assert.Equal(expected, page.Css("script").JsonPath(query).Get());
        Assert.Equal(expected, page.Css("script::text").JsonPath(query).Get());
    }

    [Theory]
    [InlineData(")]}',\n{\"a\": 1}")]
    [InlineData("for (;;);{\"a\": 1}")]
    [InlineData("/**/ typeof cb === 'function' && cb({\"a\": 1});")]
    [InlineData("jQuery1_2({\"a\": 1})")]
    [InlineData("var data = {a: 1};")]
    public void A_body_is_JSON_behind_its_guard_or_callback(string body) => Assert.Equal(1, (int)Body(body).Json["a"]);

    [Theory]
    [InlineData("Forbidden")]
    [InlineData("{\"a\": [1, 2")]
    [InlineData("<html>{\"a\": 1}")]
    public void Any_other_body_is_still_an_error(string body) => Assert.Throws<JsonException>(() => Body(body).Json);

    [Fact]
    public void Deep_nesting_is_an_error_and_no_crash() =>
        Assert.Throws<JsonException>(() => Body($"a = {new string('[', 100_000)}{new string(']', 100_000)}").Json);

    [Theory]
    [InlineData("// the {first}\n{\"n\": \"a//b\"} // done\n/* [x] */ {\"n\": \"c\"}")]
    [InlineData("{\"n\": \"a//b\", // note\n \"x\": \"\u0003\t\"},\n{\"n\": \"c\", \"y\": \"it\\'s 5\\d\"};")]
    [InlineData("<!-- {\"n\": \"a//b\"}}{oops}[{\"n\": \"c\"}] -->")]
    public void JSON_LD_is_read_despite_comments_control_characters_and_neighbours(string script) =>
        Assert.Equal(
            ["a//b", "c"],
            Pages
                .Html($"<script type=application/ld+json>{script}</script>")
                .JsonLd()
                .Select(thing => (string)thing["n"])
        );

    private static Response Body(string text) => Pages.Of(Encoding.UTF8.GetBytes(text), "text/javascript");
}
