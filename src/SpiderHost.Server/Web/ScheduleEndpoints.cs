using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Schedules;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server.Web;

/// <summary>The calls that list and change schedules, for the API and for the dashboard.</summary>
internal sealed class ScheduleEndpoints(
    ServerOptions options,
    SettingsMonitor settings,
    JobQueue queue,
    ScheduleList schedules,
    Scheduler scheduler,
    JobSubmitter submitter
)
{
    private const int NextRunsShown = 3;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapCall("addschedule", Routes.Write, Add);
        routes.MapCall("listschedules", Routes.Read, async parameters => List(parameters.TakeOptional("project")));
        foreach (var (call, action) in new[] { ("del", "delete"), ("pause", "pause"), ("resume", "resume") })
            routes.MapCall($"{call}schedule", Routes.Write, async parameters =>
                Apply(action, parameters.TakeRequired("name"))
            );

        routes.MapDashboard("schedules", Routes.Read, async _ => ListForDashboard());
        routes.MapDashboard("schedules", Routes.Write, async request => new
        {
            scheduler.RunNow(request.Value("name")).Number,
        });
        routes.MapDashboard("schedules/preview", Routes.Read, async request => Preview(request));
        routes.MapDashboard("schedules/save", Routes.Write, async request =>
            await Save(await request.ReadJson<ScheduleForm>())
        );
        routes.MapDashboard("schedules/{action}", Routes.Write, async request =>
            Apply(request.Value("action"), request.Value("name"))
        );
    }

    private static string? NullIfEmpty(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();

    // The form shows credentials hidden, so a value that comes back as it was shown is the stored one.
    private static Dictionary<string, string> WithHiddenValues(
        Dictionary<string, string> given,
        Dictionary<string, string> stored
    )
    {
        var shown = JobJson.Redacted(stored);
        return given.ToDictionary(
            each => each.Key,
            each => (string?)shown[each.Key] == each.Value ? stored[each.Key] : each.Value
        );
    }

    private Task<object> Add(RequestParameters parameters)
    {
        var (name, cron) = (parameters.TakeRequired("name"), parameters.TakeRequired("cron"));
        var zone = NullIfEmpty(parameters.TakeOptional("timezone"));
        return Save(new SavedSchedule(name, cron, zone, parameters.TakeJob(defaultId: "")));
    }

    private Task<object> Save(ScheduleForm form)
    {
        var job = form.Job.ToJob(id: "");
        if (schedules.Find(form.Name)?.Job is { } old)
        {
            if (form.IsNew)
                throw new UsageException($"There is a schedule '{form.Name}' already. Choose another name.");
            job = job with
            {
                Id = old.Id,
                Version = old.Project == job.Project ? old.Version : null,
                Arguments = WithHiddenValues(job.Arguments, old.Arguments),
                Settings = WithHiddenValues(job.Settings, old.Settings),
            };
        }
        return Save(new SavedSchedule(form.Name, form.Cron, NullIfEmpty(form.TimeZone), job));
    }

    private async Task<object> Save(SavedSchedule saved)
    {
        await submitter.Validate(saved.Job.Id == "" ? saved.Job with { Id = JobSubmitter.NewId() } : saved.Job);
        var schedule = schedules.Save(saved);
        return new JsonObject { ["name"] = schedule.Name, ["next_runs"] = NextRuns(schedule) };
    }

    private object Apply(string action, string name)
    {
        if (action == "delete")
            schedules.Delete(name);
        else if (action is "pause" or "resume")
            schedules.SetPaused(name, action == "pause");
        else
            throw new UsageException($"There is no action '{action}'.");
        return new { name };
    }

    private JsonObject List(string? project) =>
        new()
        {
            ["schedules"] = new JsonArray([
                .. schedules.All.Where(each => project is null || each.Job.Project == project).Select(ToJson),
            ]),
        };

    private object ListForDashboard()
    {
        var runs = queue.All.Where(job => job.Schedule is not null).ToLookup(job => job.Schedule);
        return new
        {
            fileProblem = settings.Problem,
            schedules.Problems,
            schedules = schedules.All.Select(schedule => new
            {
                schedule = ToJson(schedule),
                last = runs[schedule.Name].LastOrDefault() is { } run ? JobDetails.Summary(run) : null,
            }),
        };
    }

    // A cron that is still being typed is no failed call, so its error is part of the reply.
    private object Preview(HttpRequest request)
    {
        try
        {
            var draft = new SavedSchedule(
                "",
                request.Value("cron"),
                NullIfEmpty(request.Value("zone")),
                new("", "", "")
            );
            return new { next = Schedule.From(draft).StartsAfter(options.Clock.GetUtcNow()).Take(NextRunsShown) };
        }
        catch (UsageException error)
        {
            return new { problem = error.Message };
        }
    }

    private JsonArray NextRuns(Schedule schedule) =>
        [
            .. scheduler
                .GetNextStarts(schedule)
                .Take(NextRunsShown)
                .Select(time => JsonValue.Create(TimeZoneInfo.ConvertTime(time, schedule.Zone))),
        ];

    private JsonObject ToJson(Schedule schedule) =>
        new()
        {
            ["name"] = schedule.Name,
            ["cron"] = schedule.Cron,
            ["timezone"] = schedule.Zone.Id,
            ["jitter"] = schedule.Jitter,
            ["project"] = schedule.Job.Project,
            ["spider"] = schedule.Job.Spider,
            ["version"] = schedule.Job.Version,
            ["priority"] = schedule.Job.Priority,
            ["args"] = JobJson.Redacted(schedule.Job.Arguments),
            ["settings"] = JobJson.Redacted(schedule.Job.Settings),
            ["source"] = schedule.IsFromFile ? "spiderhost.json" : "api",
            ["paused"] = schedules.IsPaused(schedule),
            ["next_runs"] = NextRuns(schedule),
        };

    private sealed record ScheduleForm(string Name, string Cron, string TimeZone, bool IsNew, JobForm Job);
}
