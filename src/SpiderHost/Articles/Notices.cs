using System.Text.RegularExpressions;

namespace SpiderHost.Articles;

/// <summary>
/// Knows the short lines that sites put around an article's paragraphs with no markup to tell them by.
/// </summary>
internal static partial class Notices
{
    /// <summary>True for such lines as "Advertisement", and "Read more: ..." with its link.</summary>
    public static bool IsOne(string text, bool hasLink) =>
        Label().IsMatch(text) || (hasLink && Pointer().IsMatch(text));

    /// <summary>True for a line that names the author or the day, and is no sentence.</summary>
    public static bool IsByline(string text) =>
        text is not [.., not ('m' or 'M'), '.' or '!' or '?' or ':' or '"' or '”' or '。'] && Byline().IsMatch(text);

    /// <summary>True for the title of something that follows an article.</summary>
    public static bool StartsAppendage(string text) => Appendage().IsMatch(text);

    [GeneratedRegex(
        @"^\W*(?:advertisement|advert|ad|sponsored(?: content| links?)?|anzeige|werbung|publicidade?|publicité"
            + @"|pubblicità|реклама|(?:story|article) continues\b.{0,30}|continue reading(?: below)?"
            + @"|scroll (?:down )?to continue.{0,20}|share(?: (?:this|on)(?: \w+)?)?|like this(?: \w+\? .{0,40})?"
            + @"|loading|up next|read (?:more|also|next)|\d+ (?:comments?|shares?|min(?:ute)?s? read))\W*$"
            + @"|^\(?(?:photo|image|picture|foto)(?: credit| source)?s? ?(?::|by |courtesy )"
            + @"|^(?:copyright|©).{0,100}all rights reserved",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    [GeneratedRegex(
        @"^\W*(?:(?:related|more|read|also|see also|watch|recommended|don.t miss|tags?|tagged|filed under|posted in"
            + @"|lesen sie|mehr zum thema|lire aussi|à lire|lee también|leia|leggi anche|baca juga|читайте)"
            + @"(?: (?!info|details)\w+){0,2} ?[:|»–—]"
            + @"|click here|sign up|subscribe|follow (?:us|me|@|.{1,40} on (?:twitter|facebook|instagram)))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Pointer();

    [GeneratedRegex(
        @"^(?:(?:[Bb]y|BY|Von|Par|Por) \p{Lu}|(?i:written by|posted|published|(?:last )?updated|author:))"
            + @"|\b\d{1,2}[./-]\d{1,2}[./-]20\d\d\b|\b20\d\d[-/.年]\d{1,2}[-/.月]\d"
            + @"|\b\d{1,2}(?:st|nd|rd|th|\.)?,? (?:(?:de )?\p{L}{3,10}\.?,? (?:de )?)?20\d\d\b"
    )]
    private static partial Regex Byline();

    [GeneratedRegex(
        @"^\W*(?:related(?: (?:posts?|articles?|stories|content|news|reading|coverage|links|topics))?"
            + @"|you (?:may|might) (?:also )?(?:like|enjoy|be interested in)|read (?:more|also|next)"
            + @"|up next|recommended for you"
            + @"|more (?:stories|articles|posts|news|from .{1,30})"
            + @"|(?:latest|recent|popular) (?:posts|articles|news|stories)"
            + @"|about the authors?|leave a (?:reply|comment)|\d+ (?:comments|responses)|share this(?: \w+)?)\W*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Appendage();
}
