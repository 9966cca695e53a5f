using System.Net;
using System.Text.Json;

namespace SpiderHost.Tests.Values;

/// <summary>The scores that docs/standards.md gives, on the cases of price-parser and dateparser.</summary>
public class PublicValueTests
{
    [Fact]
    public void Prices_are_read_right_or_refused()
    {
        var score = Score("prices", Field.Of("p").AsNumber(), (value, right) =>
            right.ValueKind == JsonValueKind.Number && right.GetDecimal() == (decimal)value
        );
        Assert.Equal((542, 16, 5), score);
    }

    [Fact]
    public void Dates_are_read_right_or_refused()
    {
        var score = Score("dates", Field.Of("p").AsDate(), (value, right) =>
            right.GetString() == $"{value}T00:00"[..16]
        );
        Assert.Equal((57, 2, 0), score);
    }

    private static (int Right, int Refused, int Misread) Score(
        string set,
        Field field,
        Func<object, JsonElement, bool> isRight
    )
    {
        var (right, refused, misread) = (0, 0, 0);
        foreach (
            var line in File.ReadLines(Needs.Shared($"data/values/{set}.jsonl")).Select(line => JsonElement.Parse(line))
        )
        {
            var expected = line.GetProperty("value");
            var value = Pages
                .Html($"<meta charset=utf-8><p>{WebUtility.HtmlEncode(line.GetProperty("text").GetString())}")
                .Read(field);
            if (value is null ? expected.ValueKind == JsonValueKind.Null : isRight(value, expected))
                right++;
            else if (value is null)
                refused++;
            else
                misread++;
        }
        return (right, refused, misread);
    }
}
