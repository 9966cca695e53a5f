using System.CommandLine;
using System.Text.RegularExpressions;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Cli.Commands;

internal sealed partial class NewCommand : ProjectCommand
{
    private readonly Argument<string> _name = new("NAME")
    {
        Description = "The new spider's name, such as books or uk/tenders.",
    };
    private readonly Argument<string?> _url = new("URL")
    {
        Description = "Its start page. Without one, it asks for -a url.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _template = new("--template", "-t")
    {
        Description = "The kind of spider.",
        DefaultValueFactory = _ => "master",
    };

    public NewCommand(Terminal terminal)
        : base("new", "Writes a new script to start from.", "new books https://books.toscrape.com/", terminal) =>
        AddAll(_name, _url, _template.AcceptOnlyFromAmong("master", "crawl", "sitemap", "basic"));

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var name = parsed.GetRequiredValue(_name);
        name = name.EndsWith(".csx", StringComparison.OrdinalIgnoreCase) ? name[..^4] : name;
        if (!SpiderName().IsMatch(name))
            throw new UsageException(
                $"'{name}' cannot name a spider. "
                    + "Start with a letter or digit, and use only those, '-', '_', and '/' between folders."
            );
        var path = Path.Combine(project.SpidersPath, $"{name}.csx");
        if (Path.Exists(path))
            throw new UsageException($"{path} exists already. Choose another name, or delete it first.");

        var url = parsed.GetValue(_url);
        using var template = new StreamReader(
            typeof(NewCommand).Assembly.GetManifestResourceStream($"templates/{parsed.GetValue(_template)}.csx")!
        );
        var script = (await template.ReadToEndAsync())
            .Replace("NewSpider", ClassNameOf(name))
            .Replace("NAME", name)
            .Replace("Arg(\"url\")", url is null ? "Arg(\"url\")" : $"Arg(\"url\", {LiteralOf(url)})");
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        await File.WriteAllTextAsync(path, script);
        Terminal.Print($"wrote {path}\nNow try: spiderhost dev {name}{(url is null ? " -a url=URL" : "")}");
        return ExitCode.Finished;
    }

    private static string LiteralOf(string url) =>
        WebUrl.Parse(url.Contains("://") ? url : $"https://{url}") is { } parsed
            ? Items.PlainJson.ToText(parsed.ToString())
            : throw new UsageException($"'{url}' is not an http(s) URL.");

    // The Spider suffix keeps the class from hiding a type such as Site or Form.
    private static string ClassNameOf(string name)
    {
        var words = string.Concat(
            name.Split('/', '-', '_', '.')
                .Where(word => word.Length > 0)
                .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
        );
        return char.IsDigit(words[0]) || words is "Master" or "Crawl" or "Sitemap"
            ? $"My{words}Spider"
            : $"{words}Spider";
    }

    [GeneratedRegex(@"^[\p{L}\d][\p{L}\d_.-]*(/[\p{L}\d][\p{L}\d_.-]*)*\z")]
    private static partial Regex SpiderName();
}
