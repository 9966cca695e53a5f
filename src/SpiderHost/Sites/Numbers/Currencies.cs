using System.Text.RegularExpressions;

namespace SpiderHost.Sites.Numbers;

/// <summary>What a currency's sign says about the number beside it.</summary>
internal enum Currency
{
    None,

    /// <summary>Written in several ways, as the dollar and the euro are.</summary>
    Other,

    /// <summary>Its prices have no fraction, as with the rupiah.</summary>
    Whole,

    /// <summary>Its countries write a decimal comma, as with the złoty.</summary>
    DecimalComma,

    /// <summary>It is divided into thousandths, as the Kuwaiti dinar is.</summary>
    Thousandths,
}

/// <summary>Finds the currency that a text names.</summary>
internal static partial class Currencies
{
    private const string Whole =
        "Rp|IDR|VND|VNĐ|đ|đồng|JPY|yen|円|KRW|won|원|HUF|Ft|CLP|COP|PYG|Gs|ISK|IRR|تومان|ریال|UZS|сум|CFA|FCFA|XOF|XAF";

    private const string DecimalComma =
        "kr|DKK|NOK|SEK|zł|zl|PLN|Kč|Kc|CZK|TL|TRY|BRL|ARS|lei|RON|RSD|din|дин|ден|kn|HRK|лв"
        + "|BGN|грн|UAH|р|руб|рублей|RUB";

    private const string Thousandths = @"KWD|KD|BHD|BD|OMR|JOD|JD|TND|DT|LYD|د\.ك|د\.ب|ر\.ع|د\.ت";

    private const string Other =
        "USD|EUR|GBP|CHF|CAD|AUD|NZD|SGD|HKD|TWD|CNY|RMB|INR|PKR|MXN|ZAR|AED|SAR|ILS|THB|MYR|PHP|NGN|KES|EGP|Rs|RM|Fr"
        + "|元|euros?|dollars?|pesos?|rupees?|francs?|yuan";

    public static Currency In(string text)
    {
        var groups = Sign().Match(text).Groups;
        if (groups["whole"].Success)
            return Currency.Whole;
        if (groups["comma"].Success)
            return Currency.DecimalComma;
        if (groups["thousandths"].Success)
            return Currency.Thousandths;
        return groups[0].Success ? Currency.Other : Currency.None;
    }

    public static bool AreIn(string text) => Sign().IsMatch(text);

    /// <summary>The text without its currencies.</summary>
    public static string Remove(string text) => Sign().Replace(text, "");

    // "ft" is a length and "Try" a word, so only the longer codes match in any case.
    [GeneratedRegex(
        $@"(?<!\p{{Ll}}|\p{{Lu}})(?:(?<whole>{Whole}|(?i:rp|idr|vnd|vnđ|huf))"
            + $@"|(?<comma>{DecimalComma}|R\$|(?i:kr|pln|kč|lei|руб))"
            + $@"|(?<thousandths>{Thousandths})|(?i:{Other}))(?!\p{{Ll}}|\p{{Lu}})"
            + @"|(?<whole>[₫₩₲¥￥])|(?<comma>[₺₽₴])|\p{Sc}"
    )]
    private static partial Regex Sign();
}
