using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Server.Schedules;
using SpiderHost.Server.Web;

namespace SpiderHost.Server;

/// <summary>Puts the server together, and runs it until it is told to stop.</summary>
internal static class SpiderServer
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(500);

    public static async Task Run(ServerSetup setup, CancellationToken stop)
    {
        var settings = new CurrentSettings(setup);
        var gate = new Gate(setup, settings);
        using var queue = JobQueue.Open(setup.Folder);
        using var webhook = new Webhook(setup, settings, queue, stop);
        var projects = new ProjectStore(setup);
        var launcher = new Launcher(setup, settings, queue, projects, webhook, stop);
        var intake = new JobIntake(setup, queue, projects, launcher);
        var scheduler = new Scheduler(setup, settings, queue);

        await using var web = Build(setup);
        web.Use(gate.Check);
        web.UseRouting();
        new ScrapydApi(settings, queue, projects, launcher, intake, gate).Map(web);
        new DashboardApi(settings, queue, projects, launcher, intake, scheduler).Map(web);
        new JobFiles(setup, queue).Map(web);
        new StatusPages(settings, queue).Map(web);
        await Start(web, setup);

        launcher.Recover();
        webhook.SendUnsent();
        using var timer = new PeriodicTimer(Tick, setup.Clock);
        while (!stop.IsCancellationRequested)
        {
            KeepingOn(setup, () =>
            {
                settings.Refresh();
                scheduler.QueueDue();
                launcher.StartWhatFits();
                launcher.NoteProgress();
            });
            await timer.WaitForNextTickAsync(CancellationToken.None);
        }
        setup.Log.Information("Stopping. Running jobs go on when the server starts again");
        await Task.WhenAll(launcher.StopAll(), web.StopAsync(new CancellationToken(canceled: true)));
    }

    /// <summary>A full disk must not end the server, which is where people will look to see what is wrong.</summary>
    public static void KeepingOn(ServerSetup setup, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or System.Data.Common.DbException)
        {
            setup.Log.Error("The server cannot write to {Folder}: {Problem}", setup.Folder, error.Message);
        }
    }

    private static WebApplication Build(ServerSetup setup)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(setup.Bind, setup.Port);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Parameters.MaxBytes;
                kestrel.Limits.MaxRequestLineSize = 64 << 10;
            });
        builder
            .Services.AddRoutingCore()
            .Configure<FormOptions>(form => form.MultipartBodyLengthLimit = Upload.MaxBytes);
        return builder.Build();
    }

    private static async Task Start(WebApplication web, ServerSetup setup)
    {
        try
        {
            await web.StartAsync();
        }
        catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException)
        {
            throw new UsageException(
                $"Cannot listen on {new IPEndPoint(setup.Bind, setup.Port)}: {error.GetBaseException().Message}. "
                    + "Choose another --port or --bind."
            );
        }
        setup.Log.Information("Serving at {Url}/", web.Urls.First());
    }
}
