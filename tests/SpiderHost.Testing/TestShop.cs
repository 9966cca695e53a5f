using System.Globalization;

namespace SpiderHost.Testing;

/// <summary>
/// A shop on a test site, with listing pages at /?page=N and products at /p/N. It can be made to misbehave.
/// </summary>
public sealed class TestShop
{
    public const string Json = """
        { "startUrl": "{url}", "lines": "li", "onLine": { "title": "a" }, "detailUrl": "a",
          "onDetailPage": { "sku": ".sku", "price": ".price" }, "nextUrl": "a.next" }
        """;

    private int _requests;

    public TestShop(TestSite site, int products, int perPage = 20)
    {
        Products = products;
        PerPage = perPage;
        site.On("*", visit => Fault(visit, Interlocked.Increment(ref _requests)) ?? Serve(visit));
    }

    public int Products { get; }

    public int PerPage { get; }

    public int Requests => _requests;

    /// <summary>
    /// Gets each request with its number from 1, and gives what to answer in place of the page, or null.
    /// </summary>
    public Func<Visit, int, Reply?> Fault { get; set; } = (_, _) => null;

    public string[] AllSkus => [.. Enumerable.Range(0, Products).Select(n => $"S{n}").Order()];

    public static int? ProductOf(Visit visit) =>
        visit.Path.StartsWith("/p/", StringComparison.Ordinal)
            ? int.Parse(visit.Path[3..], CultureInfo.InvariantCulture)
            : null;

    public static string InTemplate(string main) =>
        $"<title>The shop</title><nav>Home Offers Basket Account Help</nav><main>{main}</main>"
        + "<footer>About us, terms of sale, delivery and returns</footer>";

    public void Heal() => Fault = (_, _) => null;

    private Reply Serve(Visit visit)
    {
        if (ProductOf(visit) is { } product)
            return InTemplate(
                $"<h1>Product {product}</h1><p class=sku>S{product}</p><p class=price>{product + 1}.50</p>"
            );
        var page = int.Parse(visit.Query("page") ?? "1", CultureInfo.InvariantCulture);
        var numbers = Enumerable.Range(0, Products).Skip((page - 1) * PerPage).Take(PerPage).ToList();
        if (numbers.Count == 0)
            return Reply.Status(404);
        var next = page * PerPage < Products ? $"<a class=next href='/?page={page + 1}'>Next</a>" : "";
        return InTemplate(
            $"<ul>{string.Concat(numbers.Select(n => $"<li><a href=/p/{n}>Product {n}</a>"))}</ul>{next}"
        );
    }
}
