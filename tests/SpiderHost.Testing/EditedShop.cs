using System.Globalization;

namespace SpiderHost.Testing;

/// <summary>A shop whose products a test edits. Listings are at /c/CATEGORY?page=N, and products at /p/SKU.</summary>
public sealed class EditedShop
{
    public const string Json = """
        { "startUrl": "{url}", "lines": "li", "detailUrl": "a",
          "detailListing": { "lines": "li", "onLine": { "price": "b" }, "detailUrl": "a",
            "onDetailPage": { "sku": ".sku", "name": "h1" }, "nextUrl": "a.next" },
          "settings": { "ItemKey": "sku" } }
        """;

    private const int PerPage = 4;

    private readonly int _categories;
    private int _lastSku;

    public EditedShop(TestSite site, int products, int categories = 1)
    {
        _categories = categories;
        for (var count = 0; count < products; count++)
            Add();

        site.On("*", visit => Fault(visit) ?? Serve(visit));
    }

    /// <summary>The newest first, so that an addition moves the others on.</summary>
    public List<Product> Products { get; } = [];

    public Func<Visit, Reply?> Fault { get; set; } = _ => null;

    public Product Add()
    {
        var number = ++_lastSku;
        Products.Insert(
            0,
            new Product($"S{number}", number % _categories) { Name = $"Product {number}", Price = number }
        );
        return Products[0];
    }

    public void Edit(Random random)
    {
        for (var edits = random.Next(5); edits > 0; edits--)
        {
            var product = Products[random.Next(Products.Count)];
            switch (random.Next(4))
            {
                case 0:
                    Add();
                    break;
                case 1:
                    Products.Remove(product);
                    break;
                default:
                    // Few prices, so that old ones come back.
                    product.Price = random.Next(3);
                    break;
            }
        }
    }

    private Reply Serve(Visit visit)
    {
        if (visit.Path == "/")
            return string.Concat(
                Enumerable.Range(0, _categories).Select(number => $"<li><a href=/c/{number}>Category {number}</a>")
            );

        if (visit.Path.StartsWith("/p/", StringComparison.Ordinal))
            return Products.Find(each => each.Sku == visit.Path[3..]) is { } product
                ? $"<h1>{product.Name}</h1><p class=sku>{product.Sku}</p>"
                : Reply.Status(404);

        var page = int.Parse(visit.Query("page") ?? "1", CultureInfo.InvariantCulture);
        var all = Products.FindAll(each => $"/c/{each.Category}" == visit.Path);
        var lines = all.Skip((page - 1) * PerPage)
            .Take(PerPage)
            .Select(each => $"<li><a href=/p/{each.Sku}>More</a> <b>{each.Price}</b>");
        return $"<ul>{string.Concat(lines)}</ul>"
            + (page * PerPage < all.Count ? $"<a class=next href='?page={page + 1}'>Next</a>" : "");
    }

    public sealed record Product(string Sku, int Category)
    {
        public required string Name { get; set; }

        public int Price { get; set; }
    }
}
