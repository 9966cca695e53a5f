using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Engine.Checks;
using SpiderHost.Engine.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Inference;
using SpiderHost.Inference.Drafts;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Cli.Running;

/// <summary>Infers a spider from a URL, writes its file, and runs that on the pages that were read.</summary>
internal sealed class SpiderDrafting(Project project, Terminal terminal, PageOptions options, Wishes wishes)
{
    /// <summary>Leaves no file behind unless the spider works.</summary>
    /// <param name="file">The spider to write.</param>
    /// <param name="write">Gives the source for a site.</param>
    /// <exception cref="InferenceException">No working spider could be inferred.</exception>
    public async Task<(InferredSite Inferred, List<Item> Items)> Write(SpiderFile file, Func<SiteDraft, string> write)
    {
        // The trial run is answered from this, so the site sees each request once.
        var wire = new ExchangeRecorder { AllowsRetries = true };
        await using var session = await PageSession.Open(project, terminal, options with { Interceptor = wire });
        var reader = new PageReader(session.Download);
        var inference = new SiteInference(reader, wishes);
        var inferred = await inference.Run(await inference.ReadFirst(session.Url!));

        Directory.CreateDirectory(Path.GetDirectoryName(file.Path)!);
        await File.WriteAllTextAsync(file.Path, write(inferred.Site));
        try
        {
            return (inferred, await Try(file, session.Url!, reader.Answered, wire));
        }
        catch
        {
            File.Delete(file.Path);
            throw;
        }
    }

    private async Task<List<Item>> Try(SpiderFile file, string url, List<Request> read, ExchangeRecorder wire)
    {
        static (string, string, int) KeyOf(Request request) =>
            (request.Method, request.Url.Split('#')[0], request.Body.Length);
        var left = read.Select(KeyOf).ToHashSet();
        var settings = project
            .ReadSettings(options.Settings)
            .With("DownloadDelay=0", "AutoThrottleEnabled=false", "RetryEnabled=false", "Outputs=");
        var plan = Project.AddHostServices(CrawlPlan.Temporary(settings), terminal.Secrets) with
        {
            Arguments = new Dictionary<string, string> { ["url"] = url },
            Sample = request => request.Source.IsStart || left.Remove(KeyOf(request)),
            Interceptor = wire,
            FileAccessPolicy = options.FileAccessPolicy,
        };
        terminal.SetLevel(LogLevel.Warning);
        var trial = await SampleCrawl.Run(plan, project.Spiders.Load(file), terminal.Log, CancellationToken.None);
        return trial is { Report.ExitCode: ExitCode.Finished, Items.Count: > 0 }
            ? trial.Items
            : throw new InferenceException(
                $"The spider that was inferred does not work on the pages that were "
                    + $"read:\n{Summary.OfSample(trial.Report)}"
            );
    }
}
