using SpiderHost.Loading.Json;
using SpiderHost.Loading.Sources;
using SpiderHost.Text;
using static SpiderHost.Loading.ReadyMade.ReadyMadeSpiders;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>Gives an item for each page, with the fields that its config names.</summary>
internal sealed class Scraper : MasterSpider, ISpiderMiddleware
{
    protected override Site Site =>
        new() { StartUrls = [.. SplitUrls(Arg("page")).Select(AsStartUrl)], OnDetailPage = ReadFields() };

    // The other columns of a list, such as url-extractor's, are not this spider's fields.
    public IAsyncEnumerable<Request> ProcessStart(IAsyncEnumerable<Request> requests) =>
        requests.Select(request => request with { Fields = ValueSet.Empty });

    // A file is a page if it holds markup, and else a list of pages.
    private static string AsStartUrl(string page) => page == "-" || IsListFile(page) ? $"@{page}" : page;

    private static bool IsListFile(string path)
    {
        if (!File.Exists(path))
            return false;
        var firstLine = File.ReadLines(path).FirstOrDefault(line => line.Trim().Length > 0);
        return firstLine?.TrimStart() is not ['<', ..] && !path.EndsWith(".json", StringComparison.Ordinal);
    }

    private FieldSet ReadFields()
    {
        var config = Arg("config");
        if (config is ['@', .. var file])
            Context.CheckReadable(file);
        var json = config is ['@', .. var path]
            ? JsonSource.Read(Path.GetFullPath(path), new SourceFiles())
            : JsonSource.Parse(config.Length == 0 ? "{}" : config, "-a config");
        var fields = new FieldSet { ["url"] = Field.PageUrl };
        var placeholders = new Placeholders(
            wanted => Arg(wanted.Name, wanted.Default) ?? $"{{{wanted.Name}}}",
            _ => throw new UsageException("-a config cannot hold a secret.")
        );
        foreach (var (name, field) in new JsonFields(placeholders).ReadSet(json))
            fields[name] = field;

        void Change(string argument, string names, Func<Field, Field> change)
        {
            foreach (var name in Split(names))
            {
                fields[name] = fields.Has(name)
                    ? change(fields[name])
                    : throw new UsageException(
                        $"-a {argument} names '{name}', "
                            + $"which the config lacks.{Spelling.Suggest(name, json.Members.Keys)}"
                    );
            }
        }

        Change("url_fields", Arg("url_fields", ""), field => field.AsUrl());
        Change("mandatory", Arg("mandatory", ""), field => field.Required());
        return fields;
    }
}
