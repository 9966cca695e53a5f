using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace SpiderHost.Practice;

/// <summary>
/// Orders behind a login form with a CSRF token. A session expires after a few pages, and one order is missing. Any
/// password is right, except "wrong".
/// </summary>
internal sealed class MemberPages
{
    private const int PagesPerSession = 15;
    private const int Orders = 12;
    private const int PerPage = 4;
    private const int MissingOrder = 7;

    private readonly ConcurrentDictionary<string, int> _pagesLeft = new();

    public async Task<Answer?> Find(string[] path, HttpContext http)
    {
        if (path is ["login"])
            return await Login(http);
        if (_pagesLeft.AddOrUpdate(http.Request.Cookies["session"] ?? "", -1, (_, left) => left - 1) < 0)
            return Answer.RedirectTo("/members/login");
        return path switch
        {
            [] or ["orders"] => Listing(int.TryParse(http.Request.Query["page"], out var page) ? page : 1),
            ["orders", var text, .. var rest]
                when int.TryParse(text, out var number) && number is > 0 and <= Orders and not MissingOrder =>
                rest switch
                {
                    [] => Html.Page($"Order {number}", ""),
                    ["tracking.json"] => new Answer($$"""{"parcels": {{(number % 3) + 1}}}""")
                    {
                        ContentType = "application/json",
                    },
                    _ => null,
                },
            _ => null,
        };
    }

    private static Answer? Listing(int page) =>
        Html.Page(
            "Your orders",
            $"""
            {Html.Each(Enumerable.Range(1, Orders).Skip((page - 1) * PerPage).Take(PerPage), number =>
                $"""<a class="order" href="/members/orders/{number}/">{number}</a>"""
            )}
            {(page * PerPage < Orders ? $"""<a rel="next" href="/members/orders?page={page + 1}">Next</a>""" : "")}
            """
        );

    private async Task<Answer?> Login(HttpContext http)
    {
        var token = http.Request.Cookies["csrf"];
        if (
            HttpMethods.IsPost(http.Request.Method)
            && http.Request.HasFormContentType
            && await http.Request.ReadFormAsync() is var form
            && token is not null
            && form["csrf"] == token
            && form["user"] != ""
            && form["password"].ToString() is not ("" or "wrong")
        )
        {
            var session = Guid.NewGuid().ToString("N");
            _pagesLeft[session] = PagesPerSession;
            http.Response.Cookies.Append("session", session);
            return Answer.RedirectTo("/members/orders");
        }

        token = Guid.NewGuid().ToString("N");
        http.Response.Cookies.Append("csrf", token);
        return Html.Page(
            "Log in",
            $"""
            <form method="post">
              <input type="hidden" name="csrf" value="{token}">
              <label>User <input name="user"></label> <label>Password <input type="password" name="password"></label>
              <button>Log in</button>
            </form>
            """
        );
    }
}
