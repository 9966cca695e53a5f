using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace SpiderHost.Practice;

/// <summary>
/// The shop's listing as JavaScript sites show it: rendered late, on scrolling, by a button, and behind a login.
/// </summary>
internal static class AppPages
{
    private const int PerPage = 10;
    private const string Member = "app-member";

    private const string Script = """
        let page = +(new URLSearchParams(location.search).get('page') ?? 1), hasMore = true;
        const add = (parent, name, properties) =>
          parent.appendChild(Object.assign(document.createElement(name), properties));
        async function render() {
          const reply = await (await fetch(`products.json?page=${page++}`)).json();
          for (const product of reply.products) {
            const line = add(document.querySelector('main'), 'article',
              { className: 'product', style: 'height: 200px' });
            add(add(line, 'h3'), 'a', { href: `/shop/item/${product.sku}.html`, textContent: product.title });
            add(line, 'p', { className: 'price', textContent: product.price });
          }
          return hasMore = reply.hasMore;
        }
        """;

    private const string Late = """
        setTimeout(async () => {
          if (await render())
            add(add(document.body, 'li', { className: 'next' }), 'a', { href: `?page=${page}`, text: 'Next' });
        }, 700);
        """;

    private const string Scroll = """
        render().then(() => new IntersectionObserver(([end]) => end.isIntersecting && hasMore && render())
          .observe(add(document.body, 'footer', { textContent: 'The end' })));
        """;

    private const string More = """
        const button = add(document.body, 'button', { id: 'more', textContent: 'More', hidden: true });
        (button.onclick = async () => button.hidden = !await render())();
        """;

    private const string Login = """
        const password = add(document.body, 'input', { id: 'password', type: 'password' });
        add(document.body, 'button', { textContent: 'Log in' }).onclick = async () => {
          if ((await fetch('session', { method: 'POST', headers: { 'X-Password': password.value } })).ok)
            location = 'account';
        };
        """;

    public static Answer? Find(string name, HttpContext http) =>
        name switch
        {
            "late" => Page("A listing rendered late", Late),
            "scroll" => Page("Endless scroll", Scroll),
            "more" => Page("A button for more", More),
            "moved" => Page("Moved", "location.replace(['la', 'te'].join(''));"),
            "login" => Page("Log in", Login),
            "app.js" => new Answer(Script) { ContentType = "text/javascript" },
            "products.json" => Products(int.TryParse(http.Request.Query["page"], out var page) ? page : 1),
            "session" => StartSession(http),
            "account" => http.Request.Cookies[Member] is null
                ? Answer.RedirectTo("/app/login")
                : Html.Page("Your account", ""),
            _ => null,
        };

    private static string Page(string title, string script) =>
        Html.Page(title, $"""<main></main><script src="app.js"></script><script>{script}</script>""");

    private static Answer Products(int page)
    {
        var products = ShopPages.Products.Skip((page - 1) * PerPage).Take(PerPage);
        return new(
            JsonSerializer.Serialize(
                new { products, hasMore = page * PerPage < ShopPages.Products.Count },
                JsonSerializerOptions.Web
            )
        )
        {
            ContentType = "application/json",
        };
    }

    private static Answer StartSession(HttpContext http)
    {
        if (http.Request.Headers["X-Password"].ToString() is "" or "wrong")
            return new("") { Status = StatusCodes.Status403Forbidden };
        http.Response.Cookies.Append(Member, "yes", new() { HttpOnly = true });
        return new("");
    }
}
