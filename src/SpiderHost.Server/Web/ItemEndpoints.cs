using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Web;

/// <summary>The dashboard's calls that page through a job's items, search them and show one.</summary>
internal sealed class ItemEndpoints(JobFinder finder, JobStoreReader stores)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapDashboard("jobs/{key}/items", Routes.Read, async request =>
            FromStore(request, view => ReadPage(request, view)) ?? new ItemPage([], null)
        );
        routes.MapDashboard("jobs/{key}/items/{id}", Routes.Read, async request =>
            FromStore(request, view => WholeItem.Read(view, Number(request, "id") ?? 0))
            ?? throw new UsageException("The job has no items.")
        );
    }

    private static ItemPage ReadPage(HttpRequest request, IJobStoreView view)
    {
        var before = Number(request, "before");
        var count = (int)Math.Clamp(Number(request, "count") ?? ItemPage.MaxRows, 1, ItemPage.MaxRows);
        return ItemPage.Read(
            view.ReadItems,
            view.LastItemId,
            before ?? Number(request, "after") ?? 0,
            isBackward: before is not null,
            count,
            new ItemSearch(request.Value("find"))
        );
    }

    private static long? Number(HttpRequest request, string name) =>
        request.Value(name) switch
        {
            "" => null,
            var text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) =>
                number,
            _ => throw new UsageException($"{name} is invalid: give a whole number"),
        };

    // A group's job has a store for each step.
    private object? FromStore(HttpRequest request, Func<IJobStoreView, object> read)
    {
        var step = Number(request, "step") ?? 0;
        return stores
            .OpenStores(finder.Find(request.Value("key")))
            .Where((_, index) => index == step)
            .Select(read)
            .FirstOrDefault();
    }
}
