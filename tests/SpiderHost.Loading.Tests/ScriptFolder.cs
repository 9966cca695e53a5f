using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Tests;

/// <summary>The base of tests that load spiders from a folder of their own.</summary>
public abstract class ScriptFolder : TempFolder
{
    protected MemoryLog Log { get; } = new();

    private protected SpiderFolder Spiders => new(this["spiders"], this["cache"], Log.Logger);

    protected int Compiles => Log.ToString().Split('\n').Count(line => line.Contains("Compiling"));

    /// <summary>A spider whose one start URL is the value of an expression.</summary>
    protected static string Giving(string expression) =>
        $"class S : Spider {{ protected override IEnumerable<string> StartUrls => [{expression}]; }}";

    private protected SpiderCode Load(string name = "s") => Spiders.Load(Spiders.Find(name));

    protected async Task<string> ValueOf(string name = "s") =>
        (await Load(name).Create(null).Start().SingleAsync()).Url;

    protected string ErrorOf(string script)
    {
        Write("spiders/s.csx", script);
        return Assert.Throws<LoadException>(() => Load()).Message;
    }
}
