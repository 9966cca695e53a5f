using System.Reflection;
using SpiderHost.Engine.Connections;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Spiders;

/// <summary>
/// A generation's extensions: the spider's own, then those that the settings name, and the classes of its outputs.
/// </summary>
internal sealed class ExtensionSet
{
    private readonly List<IExtension> _all;

    public ExtensionSet(Spider spider, SpiderCode code, ICrawl crawl, IEnumerable<OutputTarget> outputs)
    {
        _all =
        [
            .. spider.ListExtensions(),
            .. crawl.Settings.Extensions.Select(name => (IExtension)Create(FindExtension(code, name), crawl)),
        ];
        DownloadMiddleware = [.. _all.OfType<IDownloadMiddleware>()];
        SpiderMiddleware = [.. _all.OfType<ISpiderMiddleware>()];
        Pipelines = [.. _all.OfType<IItemPipeline>()];
        Listeners = [.. _all.OfType<ISignalListener>()];
        Outputs = outputs
            .Where(target => !target.IsBuiltIn)
            .DistinctBy(target => target.Format)
            .ToDictionary(target => target.Format, target => FindOutput(code, target));
    }

    public IDownloadMiddleware[] DownloadMiddleware { get; }

    public ISpiderMiddleware[] SpiderMiddleware { get; }

    public IItemPipeline[] Pipelines { get; }

    public ISignalListener[] Listeners { get; }

    /// <summary>The class for each format that is not built in.</summary>
    public Dictionary<string, Type> Outputs { get; }

    /// <summary>
    /// Makes a class through its constructor that takes the argument, or else the one that takes nothing.
    /// </summary>
    public static object Create<TArgument>(Type type, TArgument argument)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        var constructor = type.GetConstructor(Any, [typeof(TArgument)])
            ?? type.GetConstructor(Any, [])
            ?? throw new UsageException(
                $"{type.Name} needs a constructor that takes nothing, or an {typeof(TArgument).Name}."
            );
        return constructor.Invoke(
            BindingFlags.DoNotWrapExceptions,
            null,
            constructor.GetParameters().Length == 0 ? [] : [argument],
            null
        );
    }

    public static void Dispose(object owned)
    {
        if (owned is IDisposable disposable)
            disposable.Dispose();
        else if (owned is IAsyncDisposable later)
            Task.Run(() => later.DisposeAsync().AsTask()).GetAwaiter().GetResult();
    }

    public void Dispose(Action<Exception> report)
    {
        foreach (var extension in _all)
        {
            try
            {
                Dispose(extension);
            }
            catch (Exception error)
            {
                report(error);
            }
        }
    }

    private static Type FindExtension(SpiderCode code, string name)
    {
        var seen = new List<string>();
        bool IsWanted(Type type)
        {
            if (!typeof(IExtension).IsAssignableFrom(type))
                return false;
            seen.Add(type.Name);
            return type.Name == name || type.FullName == name;
        }

        return code.FindType(IsWanted)
            ?? throw new UsageException(
                $"The setting Extensions names '{name}', "
                    + $"which no script or plugin here defines.{Text.Spelling.Suggest(name, seen)}"
            );
    }

    /// <summary>Scripts could supply s3:// before it was built in, and theirs still wins.</summary>
    public static OutputTarget WithOverride(SpiderCode code, OutputTarget target) =>
        target with
        {
            IsOverridden = target.IsInBucket && OutputClassOf(code, target) is not null,
        };

    public static Type FindOutput(SpiderCode code, OutputTarget target) =>
        OutputClassOf(code, target) ?? throw target.UnknownFormat();

    private static Type? OutputClassOf(SpiderCode code, OutputTarget target) =>
        code.FindType(type =>
            typeof(IOutput).IsAssignableFrom(type)
            && target.Format.Equals(
                type.GetCustomAttribute<OutputAttribute>()?.Format,
                StringComparison.OrdinalIgnoreCase
            )
        );
}
