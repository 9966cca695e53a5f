using System.CommandLine;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Hosting;
using SpiderHost.Inference;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Writing;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Cli.Commands;

internal sealed class NewCommand : ProjectCommand
{
    private const int ItemsShown = 3;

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
        Description = "Writes a template of this kind, and reads no page.",
    };

    private readonly Option<string> _format = new("--format")
    {
        Description = "A C# script (the default), or a JSON spider.",
    };

    private readonly InferenceOptions _inference = new();

    public NewCommand(Terminal terminal)
        : base(
            "new",
            "Reads a few pages of a site, and writes a spider for it.",
            "new books https://books.toscrape.com/",
            terminal
        ) =>
        AddAll([
            _name,
            _url,
            _format.AcceptOnlyFromAmong("csx", "json"),
            _template.AcceptOnlyFromAmong("master", "crawl", "sitemap", "basic", "plugin"),
            .. _inference.All,
        ]);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var (name, path) = PlaceFor(parsed, project);
        var (page, wishes, template) = (
            _inference.ReadPage(parsed, parsed.GetValue(_url)),
            _inference.ReadWishes(parsed),
            parsed.GetValue(_template)
        );
        var (isJson, infers) = (
            Path.GetExtension(path) == ".json",
            template is null && (page.Url is not null || page.UsesDemo)
        );
        var hasWishes = wishes is not { Examples: [], Lines: null };
        if (hasWishes && !infers)
            throw new UsageException(
                "--example and --lines are looked for on a page. Give its URL, and no --template."
            );
        if (isJson && template is not (null or "master"))
            throw new UsageException($"The template '{template}' is C# only. Leave out --format json.");

        var holdsSecret = page.Url is not null && SafeText.HoldsSecret(page.Url, Terminal.Secrets);
        var startUrl = page.UsesDemo || holdsSecret ? null : page.Url;
        var arguments =
            page.UsesDemo
                ? $" --demo{(page.Url is null or "/shop/" ? "" : $" -a 'url={page.Url.Replace("'", "%27")}'")}"
            : startUrl is null ? " -a url=URL"
            : "";
        if (holdsSecret)
            Terminal.WriteLine(
                "The URL holds a password or a token, so it is not written into the spider. Give it with -a url=URL."
            );
        string Source(SiteDraft site) =>
            isJson
                ? JsonWriter.Write(site, startUrl, Terminal.Secrets)
                : ScriptWriter.Write(site, ClassNameOf(name), startUrl, Terminal.Secrets);

        try
        {
            if (infers)
            {
                var (inferred, items) = await new SpiderDrafting(project, Terminal, page, wishes).Write(
                    new SpiderFile(name, Path.GetFullPath(path)),
                    Source
                );
                Terminal.Print(inferred.Summary);
                Terminal.Print(ItemTable.Of([.. items.Take(ItemsShown)], []).TrimEnd());
                inferred.Remarks.ForEach(remark => Terminal.WriteLine(remark));
                if (page.Settings.Exists(setting => setting.Name != nameof(Settings.Render)))
                    Terminal.WriteLine(
                        "Settings are not written into the spider. Give them again with -s, or put them in "
                            + "spiderhost.json."
                    );
                Terminal.Print($"Wrote {path}. Next: spiderhost run {name}{arguments} -O {Path.GetFileName(name)}.csv");
                return ExitCode.Finished;
            }
        }
        catch (InferenceException error)
        {
            // A template is of no use to someone who has said which fields they want.
            Terminal.WriteLine(error.Message);
            Terminal.WriteLine(hasWishes ? "Nothing was written." : "Writing a template, whose queries you must edit.");
            if (hasWishes)
                return ExitCode.NotToBeTrusted;
        }

        if (template == "plugin")
        {
            path = PluginProject.Write(project, name, ClassNameOf(name), Template("plugin.txt", name, startUrl));
            Terminal.Print($"wrote {path}\nNow try: dotnet build {path} && spiderhost dev {name}{arguments}");
            return ExitCode.Finished;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        await File.WriteAllTextAsync(
            path,
            Template(isJson ? "master.json" : $"{template ?? "master"}.csx", name, startUrl)
        );
        Terminal.Print($"wrote {path}\nNow try: spiderhost dev {name}{arguments}");
        return ExitCode.Finished;
    }

    private (string Name, string Path) PlaceFor(ParseResult parsed, Project project)
    {
        var name = parsed.GetRequiredValue(_name);
        var format = parsed.GetValue(_format) ?? "csx";
        name = name.EndsWith($".{format}", StringComparison.OrdinalIgnoreCase) ? name[..^(format.Length + 1)] : name;
        return (name, $"{SpiderNames.ToFreePath(name, project)}.{format}");
    }

    private static string Template(string file, string name, string? url)
    {
        var source = Templates.Read(file).Replace("NAME", name).Replace("NewSpider", ClassNameOf(name));
        return url is null ? source
            : file.EndsWith(".json", StringComparison.Ordinal)
                ? source.Replace("\"{url}\",", $"\"{{url}}\",\n  \"args\": {{ \"url\": {SafeText.Literal(url)} }},")
            : source.Replace("Arg(\"url\")", $"Arg(\"url\", {SafeText.Literal(url)})");
    }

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
}
