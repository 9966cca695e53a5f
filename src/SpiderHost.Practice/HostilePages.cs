namespace SpiderHost.Practice;

/// <summary>
/// The shop, behind a guard that takes a quick visitor for a robot. It forgets visitors when the site restarts.
/// </summary>
internal sealed class HostilePages
{
    private const int ProductsBeforeBlock = 18;

    private int _products;

    public string? Find(string[] path) =>
        path is ["item", _] && Interlocked.Increment(ref _products) > ProductsBeforeBlock
            ? Html.Page("One moment", $"<p>Are you human? Reference {Guid.NewGuid():N}</p>")
            : ShopPages.Find(path);
}
