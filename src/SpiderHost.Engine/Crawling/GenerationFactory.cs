using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Downloading.Network;
using SpiderHost.Engine.Runtime;
using SpiderHost.Engine.Spiders;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Crawling;

/// <summary>
/// Makes a spider from its code, applies its settings, and checks all that can be checked before it runs.
/// </summary>
internal sealed class GenerationFactory(
    CrawlPlan plan,
    Func<Settings, SpiderContext> createContext,
    CrawlStop stop,
    ScriptErrorReporter errors
)
{
    private readonly CallbackScheduler _scheduler = new();

    /// <summary>Throws <see cref="UsageException"/> if the code cannot start.</summary>
    public Generation Create(SpiderCode code, SettingLayers layers, int number)
    {
        try
        {
            var context = createContext(layers.Create());
            var spider = code.Create(context);
            layers.Configure(spider, context.Settings);
            plan.FileAccessPolicy?.Check(context.Settings, layers.Create());
            spider.Check();
            ProxyPool.Load(context.Settings, plan.Secrets);

            var outputs = (plan.Outputs ?? OutputsIn(context.Settings))
                .Select(target => ExtensionSet.WithOverride(code, target))
                .ToList();
            var extensions = new ExtensionSet(spider, code, context, outputs);
            context.Generation = new Generation(code, spider, context, extensions, _scheduler, stop, errors)
            {
                Number = number,
                Outputs = outputs,
            };
            return context.Generation;
        }
        catch (Exception error)
        {
            code.Unload();
            if (error is MissingArgumentException)
                throw;
            throw new UsageException($"The spider '{code.Name}' cannot start: {ScriptError.Describe(error)}");
        }
    }

    private IReadOnlyList<OutputTarget> OutputsIn(Settings settings) =>
        settings.Outputs.Count == 0
            ? plan.DefaultOutputs
            : [.. settings.Outputs.Select(target => OutputTarget.Parse(target, settings.ReplaceOutputs))];
}
