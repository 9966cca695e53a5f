using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Hosting;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Web;

/// <summary>
/// The dashboard's "New spider" and "Repair". They change code, so they need a login as an upload does.
/// </summary>
internal sealed class AuthoringEndpoints(
    AccessMiddleware access,
    SettingsMonitor settings,
    ProjectStore projects,
    JobFinder finder,
    JobStoreReader stores,
    AuthoringRunner runner
)
{
    private string SpidersFolder => projects.GetFolder(ServerJob.DefaultProject, null);

    // A task that only reads ends when its caller leaves. One that writes a file is never cut short.
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapDashboard("access", Routes.Read, async _ => new { access.HasLogin });
        routes.MapDashboard("spiders/draft", Routes.Write, async request =>
        {
            access.RequireLogin("New spiders");
            return await runner.Run(
                await request.ReadJson<DraftSpider>(),
                SpidersFolder,
                request.HttpContext.RequestAborted
            );
        });
        routes.MapDashboard("spiders/save", Routes.Write, async request =>
        {
            access.RequireLogin("New spiders");
            return await runner.Run(await request.ReadJson<SaveSpider>(), SpidersFolder, CancellationToken.None);
        });
        routes.MapDashboard("jobs/{key}/repair", Routes.Write, Repair);
    }

    private async Task<object> Repair(HttpRequest request)
    {
        access.RequireLogin("Repairs");
        var job = finder.Find(request.Value("key"));
        var approved = request.Value("apply") is { Length: > 0 } fingerprint ? fingerprint : null;

        // In a group's job, the step that failed has its own spider and arguments.
        var task = stores
            .OpenStores(job)
            .Where(view => FillRateDrop.In(view.Problems).Count > 0)
            .Select(view => new RepairSpider(
                view.Spider,
                ArgumentsOf(view, job),
                job.Settings,
                settings.Current.GetDataFolders(job),
                approved
            ))
            .FirstOrDefault()
            ?? throw new UsageException("No fill rate fell in this job, so there is nothing to repair.");
        return await runner.Run(
            task,
            projects.GetFolder(job.Project, job.Version),
            approved is null ? request.HttpContext.RequestAborted : CancellationToken.None
        );
    }

    // A store keeps no secret argument, but the queue does.
    private static Dictionary<string, string> ArgumentsOf(IJobStoreView view, ServerJob job) =>
        view.Arguments.ToDictionary(
            each => each.Key,
            each =>
                each.Value.Contains(Secrets.Placeholder(each.Key))
                    ? job.Arguments.GetValueOrDefault(each.Key, each.Value)
                    : each.Value
        );
}
