using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Execution;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Schedules;
using SpiderHost.Server.Storage;
using SpiderHost.Server.Web;
using SpiderHost.Server.Web.Views;

namespace SpiderHost.Server;

/// <summary>Puts the server together, and runs it until it is told to stop.</summary>
internal static class SpiderServer
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    public static async Task Run(ServerOptions options, ICrawlEngine engine, CancellationToken stop)
    {
        var settings = new SettingsMonitor(options);
        var access = new AccessMiddleware(options, settings);
        using var database = ServerDatabase.Open(options.Folder);
        var queue = database.Jobs;
        var stores = new JobStoreReader(engine, queue);
        using var webhook = new WebhookSender(options, settings, queue, stop);
        var projects = new ProjectStore(options);
        var launcher = new JobLauncher(options, settings, queue, stores, projects, webhook, stop);
        var submitter = new JobSubmitter(options, queue, projects, launcher, engine);
        var progress = new ProgressRecorder(queue, stores, options.Clock);
        var schedules = new ScheduleList(options, settings, database.Schedules);
        var scheduler = new Scheduler(options, schedules, queue, database.Schedules);
        var finder = new JobFinder(queue, new CommandLineJobs(options, engine, stores));
        var details = new JobDetails(queue, stores, engine);

        await using var web = Build(options);
        web.Use(access.Invoke);
        web.Use(new ErrorMiddleware(options).Invoke);
        web.UseRouting();
        new ScrapydApi(settings, queue, projects, launcher, submitter, stores).Map(web);
        new AddVersionEndpoint(projects, access).Map(web);
        new ScheduleEndpoints(options, settings, queue, schedules, scheduler, submitter).Map(web);
        new JobEndpoints(settings, queue, finder, launcher, submitter, details).Map(web);
        new ItemEndpoints(finder, stores).Map(web);
        new SpiderEndpoints(projects, finder, details).Map(web);
        new AuthoringEndpoints(access, settings, projects, finder, stores, new AuthoringRunner(options)).Map(web);
        new JobFileEndpoints(queue, finder, stores, engine).Map(web);
        new JobsPage(settings, queue, options.Clock).Map(web);
        new MetricsEndpoint(queue).Map(web);
        DashboardFiles.Map(web);
        HealthEndpoint.Map(web);
        await Start(web, options);

        launcher.Recover();
        webhook.SendUnsent();
        using var timer = new PeriodicTimer(TickInterval, options.Clock);
        while (!stop.IsCancellationRequested)
        {
            StorageErrors.CatchAndLog(options, () =>
            {
                settings.Reload();
                scheduler.EnqueueDueRuns();
                launcher.StartPendingJobs();
                progress.Record();
            });
            await timer.WaitForNextTickAsync(CancellationToken.None);
        }
        options.Log.Information("Stopping. Running jobs go on when the server starts again");
        await Task.WhenAll(launcher.StopAll(), web.StopAsync(new CancellationToken(canceled: true)));
    }

    private static WebApplication Build(ServerOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(options.Bind, options.Port);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = RequestParameters.MaxBytes;
                kestrel.Limits.MaxRequestLineSize = 64 << 10;
            });
        builder
            .Services.AddRoutingCore()
            .Configure<FormOptions>(form => form.MultipartBodyLengthLimit = ProjectArchive.MaxBytes);
        return builder.Build();
    }

    private static async Task Start(WebApplication web, ServerOptions options)
    {
        try
        {
            await web.StartAsync();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            throw new UsageException(
                $"Cannot listen on {new IPEndPoint(options.Bind, options.Port)}: {error.GetBaseException().Message}. "
                    + "Choose another --port or --bind."
            );
        }
        options.Log.Information("Serving at {Url}/", web.Urls.First());
    }
}
