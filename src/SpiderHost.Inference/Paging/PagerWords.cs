using System.Text.RegularExpressions;

namespace SpiderHost.Inference.Paging;

/// <summary>What the links of a pager say, in the languages of most of the web.</summary>
internal static partial class PagerWords
{
    private const string NextWords =
        "next|forward|older|earlier|weiter|vorwärts|vor|nächste[rs]?|naechste|ältere|suivante?s?|suiv|(?:plus "
        + ")?anciens|siguientes?|sig|próxim[ao]s?"
        + "|proxim[ao]s?|seguintes?|avançar|(?:más )?antigu[ao]s|(?:mais )?antig[ao]s|successiv[aeio]|succ|avanti"
        + "|prossim[ao]|seguente|meno recenti|següent|volgende|oudere|nästa|neste|næste"
        + "|äldre|eldre|ældre|næsta|seuraava[t]?|vanhemmat|następn[aey]|nastepna|dalej|starsze|další|ďalš(?:ia|í|ie)"
        + "|následující|nasledujúca|starší|következő|tovább"
        + "|următo(?:area|r|rul|are)|urmato(?:area|r|rul|are)|înainte|sljedeć[aei]|sledeć[aei]|naslednj[ai]|naprej"
        + "|dalje|järgmine|nākam(?:ā|ais)|tālāk|kitas|toliau"
        + "|sonraki|ileri|İleri|след(?:ующ(?:ая|ий|ие))?|далее|дальше|впер[её]д|наступн[аиі]й?|далі"
        + "|следващ[аи](?:та)?|напред|следећа|следна|επόμεν[ηοα]|παλαιότερ[αες]+"
        + "|הבא|התאלי|التالي|التالية|بعدی|بعد|اگلا|अगला|अगले|आगे|পরবর্তী|அடுத்து|selanjutnya|berikutnya|berikut"
        + "|seterusnya|lanjut|tiếp(?: theo)?|sau|kế tiếp|susunod|შემდეგი|հաջորդ";

    // These scripts put no space between words.
    private const string NextInOneWord =
        "下一?[页頁]|[后後]一?[页頁]|下一[个個]|次のページ|次ページ|次へ|次の\\s?\\d+\\s?件|^次$|次頁|つぎ|다음|ถัดไป|ต่อไป";

    private const string PageWords =
        "go|to|the|see|view|show|pages?|posts?|entries|results?|items?|articles|stories|products|news|seite|zur"
        + "|beiträge|einträge|artikel|página|pagina|pág|pag"
        + "|entradas|postagens|artículos|articoli|post|aller|à|la|messages|berichten|sida|side|sivu|strona|strana"
        + "|stránka|stranica|oldal|sayfa|страница|сторінка|σελίδα"
        + "|αναρτήσεις|الصفحة|صفحه|עמוד|पृष्ठ|halaman|trang|puslapis|inlägg|wpisy|of|set";

    private const string Arrows = "›»>→⟩❯▶►▸⇒⇨➔➜➡≫＞〉》⏵˃❭⟶🡢";

    /// <summary>A text that means the next page and nothing more, such as "Next page »" or "Ältere Beiträge".</summary>
    public static bool IsNext(string text) => text.Length <= 50 && Next().IsMatch(Plain(text));

    /// <summary>A longer text with such a word in it, which may as well mean the next article or month.</summary>
    public static bool MentionsNext(string text) => text.Length <= 60 && NextWithin().IsMatch(text);

    public static bool IsMore(string text) => text.Length <= 40 && More().IsMatch(Plain(text));

    /// <summary>1 for an arrow such as ›, 2 for one such as », and 0 for any other text.</summary>
    public static int ArrowsIn(string text)
    {
        // Icon fonts draw an arrow in place of these words.
        if (
            text
            is "chevron_right"
                or "navigate_next"
                or "keyboard_arrow_right"
                or "arrow_forward"
                or "arrow_forward_ios"
        )
            return 1;
        var marks = text.Replace(" ", "").TrimStart('-', '=', '[', '(').TrimEnd(']', ')');
        return marks.Length is > 0 and <= 3 && marks.All(Arrows.Contains)
            ? marks.Length + (marks[0] is '»' or '≫' or '》' ? 1 : 0)
            : 0;
    }

    public static bool EndsWithArrow(string text) => text.Length is > 2 and < 30 && Arrows.Contains(text[^1]);

    /// <summary>A text or a name that means the previous, the first or the last page.</summary>
    public static bool IsOtherWay(string text) => text.Length <= 100 && OtherWay().IsMatch(text);

    /// <summary>The words of a class, an id or an image's file that mean the next page.</summary>
    public static bool NamesNext(string words) => NextName().IsMatch(words);

    public static bool NamesPager(string words) => PagerName().IsMatch(words);

    /// <summary>Names of things that have a next link which is not a pager's.</summary>
    public static bool NamesOtherThing(string words) => OtherThing().IsMatch(words);

    private static string Plain(string text) => NotAWord().Replace(text, " ").Trim();

    [GeneratedRegex(
        $@"^(?:(?:{PageWords}|\d+) )*(?:{NextWords})(?: (?:{PageWords}|\d+))*$|^\w{{0,3}}(?:{NextInOneWord})\w{{0,3}}$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Next();

    [GeneratedRegex($@"\b(?:{NextWords})\b|{NextInOneWord}", RegexOptions.IgnoreCase)]
    private static partial Regex NextWithin();

    [GeneratedRegex(
        @"^(?:(?:load|show|see|view) )?(?:\d+ )?more(?: \w+)?$|^mehr(?: \w+){0,2}$|^weitere\b|^(?:voir|afficher"
            + @"|charger) plus|^(?:ver|cargar|mostrar|carregar) m(?:ás|ais)"
            + "|^(?:mostra|carica) altr|^meer\\b|^(?:показать|загрузить) (?:ещ[её]|больше)|更多|もっと見る|더 ?보기",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex More();

    [GeneratedRegex(
        @"\b(?:prev|previous|back|newer|first|last|end|zurück|vorherige|letzte|ende|erste|précédente?|derni(?:er"
            + @"|ère)|fin|anterior|[úu]ltim[ao]|precedente"
            + @"|vorige|laatste|poprzedni\w*|ostatni\w*|назад|пред\w*|последн\w*|конец)\b|上一?[页頁]|[末尾][页頁]|最[后後]|前へ"
            + @"|前の|이전|마지막|^[‹«<←]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherWay();

    [GeneratedRegex(
        @"\b(?:\w{0,10}next(?:page|link|btn|button|posts?link)?|nxt|older|forward|weiter|suivant|siguiente|(?:arrow"
            + @"|chevron|angle|caret) right|right arrow)\b"
    )]
    private static partial Regex NextName();

    [GeneratedRegex(
        @"pag(?:er|in|ing|e ?(?:nav|num|link|list|bar|select|control|r)|es\b)|(?<!object )\bpage\b(?! item)|\bnav "
            + @"links|\bseiten|\bfenye|\bpgn?\b"
    )]
    private static partial Regex PagerName();

    [GeneratedRegex(
        @"calendar|carousel|slide|slick|swiper|gallery|lightbox|datepicker|\bmonth|\b(?:post|article|story) nav"
            + @"|\bnext (?:post|article|story|product)\b"
    )]
    private static partial Regex OtherThing();

    [GeneratedRegex(@"[^\w]+")]
    private static partial Regex NotAWord();
}
