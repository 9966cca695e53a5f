using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Web;

/// <summary>The dashboard's calls that list the spiders, and show one with its last runs.</summary>
internal sealed class SpiderEndpoints(ProjectStore projects, JobFinder finder, JobDetails details)
{
    private const int MaxRuns = 30;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapDashboard("spiders", Routes.Read, async _ =>
        {
            var runs = finder.All.ToLookup(job => (job.Project, job.Spider));
            return new { projects = await Task.WhenAll(projects.Names.Select(name => DescribeProject(name, runs))) };
        });
        routes.MapDashboard("spider", Routes.Read, request =>
            Describe(request.Value("project"), request.Value("name"))
        );
    }

    private async Task<object> DescribeProject(string name, ILookup<(string, string), ServerJob> runs)
    {
        var catalog = await projects.GetCatalog(name, null);
        return new
        {
            name,
            version = projects.GetVersions(name).LastOrDefault(),
            spiders = catalog.Spiders.Select(spider => new
            {
                spider.Name,
                spider.Kind,
                spider.Arguments,
                spider.Error,
                last = runs[(name, spider.Name)].LastOrDefault() is { } run ? JobDetails.Summary(run) : null,
            }),
            catalog.Problems,
        };
    }

    // A spider that has been deleted still has its runs.
    private async Task<object> Describe(string project, string name)
    {
        var runs = finder.All.Where(job => job.Project == project && job.Spider == name).ToList();
        var spider = projects.Names.Contains(project)
            ? (await projects.GetCatalog(project, null)).Spiders.Find(each => each.Name == name)
            : null;
        if (spider is null && runs.Count == 0)
            throw new UsageException($"There is no spider '{name}'.");
        return new
        {
            project,
            name,
            spider,
            runCount = runs.Count,
            runs = runs.TakeLast(MaxRuns).Select(details.ReadRun),
        };
    }
}
