namespace SpiderHost.Hosting;

/// <summary>What the engine gives to a spider, beyond what extensions see.</summary>
internal interface ICrawlContext : ICrawl
{
    Findings Findings { get; }
}
