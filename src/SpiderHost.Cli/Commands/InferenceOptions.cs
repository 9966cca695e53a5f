using System.CommandLine;
using SpiderHost.Cli.Running;
using SpiderHost.Inference;
using SpiderHost.Urls;

namespace SpiderHost.Cli.Commands;

/// <summary>The options that new and suggest share.</summary>
internal sealed class InferenceOptions
{
    private readonly CommonOptions _common = new();

    private readonly Option<string[]> _examples = new("--example")
    {
        Description = "A field that you want, with one of its values, such as price=51.77. May be repeated.",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<string> _lines = new("--lines")
    {
        Description = "The query for the lines, where the page has several lists.",
        HelpName = "QUERY",
    };

    public IEnumerable<Option> All => [_examples, _lines, _common.Settings, _common.Render, _common.Demo];

    /// <summary>A URL as people type it, in which https:// may be left out.</summary>
    public static string FullUrl(string url) =>
        WebUrl.Parse(url.Contains("://") ? url : $"https://{url}")?.ToString()
        ?? throw new UsageException($"'{url}' is not an http(s) URL.");

    public Wishes ReadWishes(ParseResult parsed) =>
        Wishes.Read(parsed.GetValue(_examples) ?? [], parsed.GetValue(_lines));

    public PageOptions ReadPage(ParseResult parsed, string? url)
    {
        var usesDemo = parsed.GetValue(_common.Demo);
        return new(url is null || usesDemo ? url : FullUrl(url), [], _common.ReadSettings(parsed))
        {
            UsesDemo = usesDemo,
        };
    }
}
