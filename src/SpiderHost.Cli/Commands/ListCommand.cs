using System.CommandLine;
using System.Text.Json;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;

namespace SpiderHost.Cli.Commands;

internal sealed class ListCommand : ProjectCommand
{
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Prints the list, with its errors, as one line of JSON.",
    };

    public ListCommand(Terminal terminal)
        : base(
            "list",
            "Lists the spiders and their arguments. One that does not compile is shown with its error.",
            "list",
            terminal
        ) => Add(_json);

    protected override async Task<ExitCode> Run(ParseResult parsed, Project project)
    {
        var (files, problems) = project.Spiders.List();
        var groups = new Groups(project).Names.Select(name => new CatalogEntry(name, CatalogEntryKind.Group, [], null));
        var catalog = new SpiderCatalog(
            [.. files.Select(file => Describe(file, project)).Concat(groups).OrderBy(entry => entry.Kind)],
            problems
        );
        if (parsed.GetValue(_json))
        {
            Terminal.Print(JsonSerializer.Serialize(catalog, ServerJson.Options));
            return ExitCode.Finished;
        }

        foreach (var error in catalog.Errors)
            Terminal.WriteLine(error);
        if (!catalog.UserSpiders.Any())
            Terminal.WriteLine(
                $"There are no spiders in {project.SpidersPath} yet. 'spiderhost init' writes some examples."
            );
        else
            Terminal.Print(
                Columns.Of([.. catalog.UserSpiders.Select(spider => new[] { spider.Name, FormatArguments(spider) })])
            );
        foreach (var other in catalog.Spiders.Except(catalog.UserSpiders))
            Terminal.Print(
                other.Kind == CatalogEntryKind.Group
                    ? $"{other.Name}  (group)"
                    : $"{other.Name}  (ready-made)  {FormatArguments(other)}"
            );
        return ExitCode.Finished;
    }

    private static string FormatArguments(CatalogEntry spider) =>
        spider.Error is not null
            ? "(has errors)"
            : string.Join(
                ' ',
                spider.Arguments.Select(each =>
                    each.IsRequired ? $"-a {each.Name}=..." : $"[-a {each.Name}={each.Default}]"
                )
            );

    private static CatalogEntry Describe(SpiderFile file, Project project)
    {
        var kind = file.IsReadyMade ? CatalogEntryKind.ReadyMade : CatalogEntryKind.Spider;
        try
        {
            return new(file.Name, kind, project.Spiders.Load(file).Arguments, null);
        }
        catch (UsageException error)
        {
            return new(file.Name, kind, [], error.Message);
        }
    }
}
