namespace SpiderHost.Tests.Values;

public class DateTests
{
    [Theory]
    [InlineData("01/02/2026", "dd/MM/yyyy", null, "2026-02-01")]
    [InlineData("1/2/2026", "dd/MM/yyyy", "de-DE", "2026-02-01")]
    [InlineData("01/02/2026 00:00", "dd/MM/yyyy HH:mm", null, "2026-02-01T00:00:00")]
    [InlineData("01/02/2026", null, "en-US", "2026-01-02")]
    [InlineData("25/12/2026", null, null, "2026-12-25")]
    [InlineData("03.04.2026", null, null, "2026-04-03")]
    [InlineData("2026-02-01", null, null, "2026-02-01")]
    [InlineData("2026-02-01T10:30:00+02:00", null, null, "2026-02-01T10:30:00+02:00")]
    [InlineData("Sun, 01 Feb 2026 10:30:00 GMT", null, null, "2026-02-01T10:30:00Z")]
    [InlineData("Mon, 21 Dec 2026 10:00:00 EST", null, null, "2026-12-21T10:00:00-05:00")]
    [InlineData("21 Dec 2026 10:00 GMT+2", null, null, "2026-12-21T10:00:00+02:00")]
    [InlineData("March 3rd, 2026 at 5pm", null, null, "2026-03-03T17:00:00")]
    [InlineData("1er février 2026", null, "fr-FR", "2026-02-01")]
    [InlineData("01/02/2026", null, null, null)]
    [InlineData("5 March", null, null, null)]
    [InlineData("March 2026", null, null, null)]
    [InlineData("31/02/2026", "dd/MM/yyyy", null, null)]
    public void Dates_are_ISO_and_never_guessed(string text, string? format, string? culture, string? expected) =>
        Assert.Equal(expected, Field.Of("p").AsDate(format, culture).Read(Pages.Html($"<p>{text}").Root, "f"));

    [Theory]
    [InlineData("Sept. 5, 2026", "2026-09-05")]
    [InlineData("Jan. 5, 2026, 3:15 p.m.", "2026-01-05T15:15:00")]
    [InlineData("Tue Mar 03 2026 09:00:00 GMT+0100 (Central European Standard Time)", "2026-03-03T09:00:00+01:00")]
    [InlineData("Wed Aug 5 12:00:00 2026 +0530", "2026-08-05T12:00:00+05:30")]
    [InlineData("Wed Aug 05 12:00:00 EDT 2026", "2026-08-05T12:00:00-04:00")]
    [InlineData("03/Mar/2026:10:15:00 -0700", "2026-03-03T10:15:00-07:00")]
    [InlineData("20260303T101500Z", "2026-03-03T10:15:00Z")]
    [InlineData("2026-03-03 10:15:00.250+0100", "2026-03-03T10:15:00.25+01:00")]
    [InlineData("2026-03-03 09:00:00-11:00", "2026-03-03T09:00:00-11:00")]
    [InlineData("2026-03-03T09:00-11:00", "2026-03-03T09:00:00-11:00")]
    [InlineData("2026-03-03 09:00-05:00", "2026-03-03T09:00:00-05:00")]
    [InlineData("the 5th of March, 2026 at 12 am", "2026-03-05T00:00:00")]
    [InlineData("Le 11 Décembre 2014 à 09:00", "2014-12-11T09:00:00")]
    [InlineData("mar. 3 mars 2026 à 14h", "2026-03-03T14:00:00")]
    [InlineData("3. März 2026, 14.30 Uhr", "2026-03-03T14:30:00")]
    [InlineData("12:30 am 3. März 2026", "2026-03-03T12:30:00")]
    [InlineData("3 de marzo de 2026, 8:00 de la tarde", "2026-03-03T20:00:00")]
    [InlineData("2026. március 3.", "2026-03-03")]
    [InlineData("3. 4. 2026", "2026-04-03")]
    [InlineData("2026년 3월 3일 오후 2:05", "2026-03-03T14:05:00")]
    [InlineData("ngày 5 tháng 3 năm 2026", "2026-03-05")]
    [InlineData("5 มี.ค. 2569", "2026-03-05")]
    [InlineData("٥ مارس ٢٠٢٦", "2026-03-05")]
    [InlineData("<html lang=pl><p>5 listopada 2026", "2026-11-05")]
    [InlineData("<html lang=hr><p>5. listopada 2026.", "2026-10-05")]
    [InlineData("5 listopada 2026", null)]
    [InlineData("Last edited on 24 December 2026, at 04:44.", "2026-12-24T04:44:00")]
    [InlineData("Posted March 3, 2026 | 5 comments", "2026-03-03")]
    [InlineData("Version 1.2.26, released 2026-03-03", "2026-03-03")]
    [InlineData("3 March 2026<sup><a href=#n>14</a></sup>", "2026-03-03")]
    [InlineData("<span hidden>1999-01-01</span>3 March 2026", "2026-03-03")]
    public void The_one_date_in_a_text_is_found_in_any_language(string html, string? expected) =>
        Assert.Equal(expected, Read(html));

    [Theory]
    [InlineData("2026-03-03 09:00-11:00", "2026-03-03T09:00:00")]
    [InlineData("3 March 2026, 22:00 – 02:00 CET", "2026-03-03T22:00:00+01:00")]
    [InlineData("March 3, 2026 7:00-9:00 pm", "2026-03-03T19:00:00")]
    [InlineData("March 3, 2026 11:00-1:00 pm", "2026-03-03T11:00:00")]
    [InlineData("3 March 2026, doors 18:00, show 20:00", "2026-03-03")]
    [InlineData("3 March 2026 10:00 IST", "2026-03-03T10:00:00")]
    [InlineData("3 March 2026, $12.50", "2026-03-03")]
    [InlineData("12/2025", null)]
    [InlineData("2025-12", null)]
    [InlineData("March 2026, 10:30", null)]
    [InlineData("Q1 2026", null)]
    [InlineData("1404/12/12", null)]
    [InlineData("<html lang=fa><p>1404/12/12", "2026-03-03")]
    [InlineData("Ann7 - 08.03.2026, 20:38", "2026-03-08T20:38:00")]
    [InlineData("2026.03.18: our next live broadcast starts at 21:30", "2026-03-18")]
    [InlineData("10:30", null)]
    [InlineData("3-5 March 2026", null)]
    [InlineData("March 3-5, 2026", null)]
    [InlineData("3 March to 5 April 2026", null)]
    [InlineData("March 3 - April 5, 2026", null)]
    [InlineData("03.03.2026-05.03.2026", null)]
    [InlineData("2026-03-03/2026-03-05", null)]
    [InlineData("Posted 3 March 2026, edited 4 March 2026", null)]
    [InlineData("30 February 2026", null)]
    [InlineData("3 March 2026 25:61", null)]
    [InlineData("Top 10 cars 2026", null)]
    [InlineData("10.1.2.2026", null)]
    [InlineData("1772532900", null)]
    public void No_part_is_made_up(string text, string? expected) => Assert.Equal(expected, Read(text));

    [Theory]
    [InlineData("2 days ago", "2026-03-08")]
    [InlineData("Posted yesterday", "2026-03-09")]
    [InlineData("Yesterday at 3:15 PM", "2026-03-09T15:15:00")]
    [InlineData("Updated: today", "2026-03-10")]
    [InlineData("an hour ago", "2026-03-10T11:30:00Z")]
    [InlineData("5m ago", "2026-03-10T12:25:00Z")]
    [InlineData("1 day, 2 hours ago", "2026-03-09T10:30:00Z")]
    [InlineData("12 points by ann two weeks ago | 3 comments", "2026-02-24")]
    [InlineData("in 3 days", "2026-03-13")]
    [InlineData("just now", "2026-03-10T12:30:00Z")]
    [InlineData("vor 2 Tagen", "2026-03-08")]
    [InlineData("il y a un mois", "2026-02-10")]
    [InlineData("gestern, 14:05 Uhr", "2026-03-09T14:05:00")]
    [InlineData("3天前", "2026-03-07")]
    [InlineData("30+ days ago", null)]
    [InlineData("2-3 days ago", null)]
    [InlineData("1.5 hours ago", null)]
    [InlineData("half an hour ago", null)]
    [InlineData("twenty-one days ago", null)]
    [InlineData("USA Today", null)]
    [InlineData("9999 years ago", null)]
    [InlineData("<time datetime=2026-03-03>2 days ago</time>", "2026-03-03")]
    [InlineData("<time datetime='2026-03-04T10:00:00Z'>03/04/2026</time>", "2026-03-04T10:00:00Z")]
    [InlineData("<time datetime='2026-03-03T10:00:00Z'>3 March 2026</time>", "2026-03-03")]
    public void A_relative_date_is_counted_from_the_download_unless_the_markup_states_it(
        string html,
        string? expected
    ) => Assert.Equal(expected, Read(html));

    [Theory]
    [InlineData("1772532900", "unix", null, "2026-03-03T10:15:00Z")]
    [InlineData("1772532900250", "unix-ms", null, "2026-03-03T10:15:00.25Z")]
    [InlineData("1772532900250", "unix", null, null)]
    [InlineData("1772532900", "unix-ms", null, null)]
    [InlineData("12/2025", "MM/yyyy", null, "2025-12")]
    [InlineData("5 March", "d MMMM", null, null)]
    [InlineData("<time datetime=2026-03-03>today</time>", "dd/MM/yyyy", null, "2026-03-03")]
    [InlineData("01/02/2026", null, "en-GB", "2026-02-01")]
    [InlineData("26/02/01", null, "ja-JP", "2026-02-01")]
    [InlineData("1404/12/12", null, "fa-IR", "2026-03-03")]
    [InlineData("5 listopada 2026", null, "hr", "2026-10-05")]
    public void A_format_or_a_culture_settles_what_the_text_leaves_open(
        string html,
        string? format,
        string? culture,
        string? expected
    ) => Assert.Equal(expected, Read(html, format, culture));

    private static object? Read(string html, string? format = null, string? culture = null)
    {
        var page = Pages.Html(html.Contains("<p>") ? html : $"<p>{html}");
        page.DownloadedAt = new DateTimeOffset(2026, 3, 10, 12, 30, 45, TimeSpan.Zero);
        return page.Read(Field.Of("p").AsDate(format, culture));
    }
}
