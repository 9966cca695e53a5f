using System.Text;

namespace SpiderHost.Tests;

/// <summary>Makes HTML that tries the corners of a parser.</summary>
internal static class HtmlSoup
{
    private static readonly string[] UsualTags =
        "p div span b i a li ul table tr td select option form svg template h1".Split(' ');

    private static readonly string[] AllTags =
    [
        .. typeof(AngleSharp.Dom.TagNames)
            .GetFields()
            .Select(field => field.GetValue(null))
            .OfType<string>()
            .Order(StringComparer.Ordinal),
        .. "x-y a:b g path clipPath DIV Td é search".Split(' '),
    ];

    private static readonly string[][] Themes =
    [
        UsualTags,
        AllTags,
        "html head body title meta link script style noscript template base p br".Split(' '),
        "table tbody thead tr td th caption colgroup col form b select option template".Split(' '),
        "a b i nobr font p div li dd dt button object h1 h2 pre span form".Split(' '),
        "svg g path title desc foreignObject a style script p b div td table clippath body".Split(' '),
        "select option optgroup input textarea td table tr script template ruby rt rp rtc rb".Split(' '),
    ];

    private static readonly string[] Attributes =
    [
        " class=k",
        " id='1'",
        " CLASS=\"a b\"",
        " href=\"?a=1&copy=2&amp;b&lt\"",
        " x",
        " x=1 X=2",
        "/",
        " /",
        " a = b/",
        " type=hidden",
        " viewbox=1",
        " xlink:href=2",
        " href=3",
        " xml:lang=en",
        " xmlns:xlink=4",
        " xmlns=5",
        " =",
        " t='a\r\nb>'",
        " u=&amp",
        " \"q'<",
        " v=\"1\"w=2",
        " é=\u00A0",
        "\r\n",
        " e=",
    ];

    private static readonly string[] Texts =
    [
        "x",
        " ",
        "\n",
        "\r\n",
        "\r",
        "é",
        "<",
        ">",
        "&",
        "&amp;",
        "&amp",
        "&notit;",
        "&not",
        "&#",
        "&#x",
        "&#10;",
        "&#65",
        "&#x80;",
        "&#0;",
        "&#xD800;",
        "&#4294967361;",
        "&nbsp;",
        ";",
        "=",
        "-",
        "--",
        "-->",
        "<!--",
        "<!--c-->",
        "<!-->",
        "--!>",
        "<!DOCTYPE html>",
        "<!doctype html public \"-//W3C//DTD HTML 4.01 Transitional//EN\">",
        "<?p?>",
        "<!x>",
        "</ x>",
        "</",
        "<![CDATA[d&amp;]]>",
        "]]>",
        "\"",
        "'",
        "<script>",
        "</script>",
        "</SCRIPT\r\n>",
        "\f",
        "\uFEFF",
    ];

    /// <summary>Tags on one theme, such as tables, with attributes and text among them.</summary>
    public static string Generate(Random random)
    {
        var (html, open, theme) = (new StringBuilder(), new Stack<string>(), Pick(random, Themes));
        for (var left = random.Next(1, 40); left > 0; left--)
        {
            var name = Pick(random, random.Next(12) == 0 ? AllTags : theme);
            var choice = random.Next(10);
            if (choice < 4)
                open.Push(name);

            html.Append(
                choice switch
                {
                    < 3 => $"<{name}>",
                    3 => $"<{name}{Pick(random, Attributes)}{Pick(random, Attributes)}>",
                    4 => $"</{name}>",
                    < 8 => open.TryPop(out var inner) ? $"</{inner}>" : " ",
                    8 => Pick(random, Texts[..4]),
                    _ => Pick(random, Texts) + Pick(random, Texts),
                }
            );
        }

        return html.ToString();
    }

    /// <summary>A part of a real page, with a few pieces cut out, put in or overwritten.</summary>
    public static byte[] Mutate(byte[] page, Random random)
    {
        var start = random.Next(2) * random.Next(page.Length);
        var bytes = page[start..Math.Min(page.Length, start + 8000)].ToList();
        for (var left = random.Next(1, 6); left > 0 && bytes.Count > 0; left--)
        {
            var (at, choice) = (random.Next(bytes.Count), random.Next(4));
            if (choice == 0)
                bytes.RemoveRange(at, Math.Min(random.Next(100), bytes.Count - at));
            else if (choice == 1)
                bytes[at] = (byte)random.Next(256);
            else
                bytes.InsertRange(
                    at,
                    Encoding.UTF8.GetBytes(choice == 2 ? Pick(random, Texts) : Generate(random).Split('>')[0] + ">")
                );
        }

        return [.. bytes, .. "'\"></script></style>-->"u8];
    }

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];
}
