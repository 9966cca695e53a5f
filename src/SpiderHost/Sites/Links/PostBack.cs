using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Selectors;

namespace SpiderHost.Sites.Links;

/// <summary>A link of ASP.NET Web Forms, whose script fills in two hidden fields and submits the page's form.</summary>
internal sealed partial record PostBack(string Target, string Argument)
{
    private const string TargetField = "__EVENTTARGET";
    private const string ArgumentField = "__EVENTARGUMENT";

    private static readonly Query StateFields = Query.Css(
        $"form input[name={TargetField}], form input[name=__VIEWSTATE]"
    );

    /// <summary>Null unless the link is a postback and the page has a form for it.</summary>
    public static PostBack? Of(string link, Response page)
    {
        if (!link.Contains("PostBack") || !link.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase))
            return null;
        var call = Call().Match(Uri.UnescapeDataString(link));
        return call.Success && page.IsMarkup && Query.Css("form").Finds(page.Root)
            ? new(call.Groups["target"].Value, call.Groups["argument"].Value)
            : null;
    }

    /// <summary>The postback in the onclick of an element whose href leads nowhere, as a link.</summary>
    public static string? InHandlerOf(NodeSelector element, string href)
    {
        var leadsNowhere =
            href is "" or "#"
            || (href.StartsWith("javascript:", StringComparison.OrdinalIgnoreCase) && !href.Contains("PostBack"));
        return leadsNowhere && element.Attr("onclick") is { } handler && Call().IsMatch(handler)
            ? $"javascript:{handler}"
            : null;
    }

    public static bool IsOne(Request request) => request.Body.Span.IndexOf("__EVENTTARGET"u8) >= 0;

    /// <summary>
    /// Of a pager's numbered postbacks, only the one for the following page. Each page's form is different, so the
    /// duplicate filter could not tell that the others lead to pages seen already.
    /// </summary>
    public static List<string> OnlyFollowing(List<string> links, Response page)
    {
        var numbered = links
            .Select(link => (Link: link, Number: PageNumberIn(Of(link, page)?.Argument)))
            .Where(each => each.Number > 0)
            .ToList();
        if (numbered.Count < 2)
            return links;
        var sent = SentArgument().Match(Encoding.Latin1.GetString(page.Request.Body.Span)).Value;
        var current = Math.Max(1, PageNumberIn(Uri.UnescapeDataString(sent)));
        return
        [
            .. numbered
                .Where(each => each.Number > current)
                .OrderBy(each => each.Number)
                .Take(1)
                .Select(each => each.Link),
        ];
    }

    public Request ToRequest(Response page, Callback? callback) =>
        page.Form(StateFields.Finds(page.Root) ? StateFields.Text : null)
            .Set(TargetField, Target)
            .Set(ArgumentField, Argument)
            .WithoutButton()
            .Submit(callback);

    private static int PageNumberIn(string? argument) =>
        argument?.Split('$') is ["Page", var digits]
        && int.TryParse(digits, CultureInfo.InvariantCulture, out var number)
            ? number
            : 0;

    [GeneratedRegex(
        """(?:__doPostBack|WebForm_PostBackOptions)\("""
            + """\s*\\?['"](?<target>[^'"\\]*)\\?['"]\s*,\s*\\?['"](?<argument>[^'"\\]*)"""
    )]
    private static partial Regex Call();

    [GeneratedRegex($"(?<={ArgumentField}=)[^&]*")]
    private static partial Regex SentArgument();
}
