using System.Text.Json;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Reporting;
using SpiderHost.Cli.Running;
using SpiderHost.Engine.Runtime;
using SpiderHost.Hosting;
using SpiderHost.Inference;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Writing;
using SpiderHost.Items;
using SpiderHost.Loading.Sources;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Projects;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Cli.Serving;

/// <summary>
/// The two steps of the dashboard's "New spider": inferring a draft, and saving it with the user's changes.
/// </summary>
internal sealed class WebDrafting(Project project, Terminal terminal)
{
    private const int RowsShown = 10;
    private const int MaxCellLength = 200;
    private const int MaxFieldNameLength = 100;

    public async Task<object> Infer(DraftSpider task)
    {
        var url = ReadUrl(task.Url.Trim());
        var page = new PageOptions(url, [], task.Renders ? [new(nameof(Settings.Render), "always", "the form")] : [])
        {
            FileAccessPolicy = new FileAccessPolicy([], [url]),
        };
        var wishes = Wishes.Read(
            task.Examples?.OfType<string>() ?? [],
            string.IsNullOrWhiteSpace(task.Lines) ? null : task.Lines
        );
        var scratch = Directory.CreateTempSubdirectory("spiderhost-");
        try
        {
            var (inferred, items) = await new SpiderDrafting(project, terminal, page, wishes).Write(
                new SpiderFile("draft", Path.Combine(scratch.FullName, "draft.json")),
                site => JsonWriter.Write(site, null, terminal.Secrets)
            );
            var fields = inferred
                .Site.OnLine.Concat(inferred.Site.OnDetailPage)
                .DistinctBy(field => field.Name)
                .ToList();
            var holdsSecret = SafeText.HoldsSecret(url, terminal.Secrets);
            if (holdsSecret)
                inferred.Remarks.Add("The URL holds a password or a token, so it is not saved. Each run asks for it.");
            return new
            {
                draft = new Draft(inferred.Site, holdsSecret ? null : url),
                inferred.Summary,
                remarks = inferred.Remarks.Select(InFormsTerms),
                fields = fields.Select(field => new
                {
                    field.Name,
                    query = field.Text,
                    field.IsRequired,
                }),
                rows = items
                    .Take(RowsShown)
                    .Select(item =>
                        fields.Select(field => Spelling.Shorten(PlainValue.ToText(item[field.Name]), MaxCellLength))
                    ),
            };
        }
        catch (InferenceException error)
        {
            throw new UsageException(InFormsTerms(error.Message));
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    public object Save(SaveSpider task)
    {
        var path = Path.GetFullPath($"{SpiderNames.ToFreePath(task.Name, project)}.json");
        if (
            project
                .Spiders.List()
                .Spiders.Select(file => file.Name)
                .Concat(new Groups(project).Names)
                .Contains(task.Name)
        )
            throw new UsageException($"There is a spider or a group named '{task.Name}' already. Choose another name.");
        var draft = task.Draft.Deserialize<Draft>(ServerJson.Strict)!;

        // In a JSON spider, braces would be read as a placeholder.
        var url = draft.Url is null ? null : ReadUrl(draft.Url).Replace("{", "%7B").Replace("}", "%7D");
        var source = JsonWriter.Write(WithFields(draft.Site, task.Fields), url, terminal.Secrets);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (var file = new StreamWriter(new FileStream(path, FileMode.CreateNew)))
            file.Write(source);
        try
        {
            project.Spiders.Load(project.Spiders.Find(task.Name));
        }
        catch
        {
            File.Delete(path);
            throw;
        }
        return new { task.Name };
    }

    private static string ReadUrl(string url) =>
        (
            url is ['/' or '.' or '@', ..] || UrlParser.SchemeOf(url) == "file"
                ? null
                : WebUrl.Parse(url.Contains("://") ? url : $"https://{url}")
        )
            is { IsFile: false } parsed
            ? parsed.ToString()
            : throw new UsageException($"'{Secrets.WithoutUserInfo(url)}' is not an http(s) URL.");

    private static SiteDraft WithFields(SiteDraft site, Dictionary<string, string> names)
    {
        // A key that starts with $ is an instruction in a JSON spider, as $include is.
        if (
            names.Values.Any(name =>
                string.IsNullOrWhiteSpace(name) || name is ['$', ..] or { Length: > MaxFieldNameLength }
            )
        )
            throw new UsageException(
                $"Give each field a name of 1 to {MaxFieldNameLength} characters that does not start with $."
            );
        if (names.Values.CountBy(name => name).FirstOrDefault(each => each.Value > 1).Key is { } twice)
            throw new UsageException($"Two fields are named '{twice}'. Rename or drop one.");
        List<FieldDraft> Kept(IEnumerable<FieldDraft> fields) =>
            [
                .. fields
                    .Where(field => names.ContainsKey(field.Name))
                    .Select(field => field with { Name = names[field.Name] }),
            ];

        site = site with { OnLine = Kept(site.OnLine), OnDetailPage = Kept(site.OnDetailPage) };
        return site switch
        {
            { OnLine: [], OnDetailPage: [] } => throw new UsageException("Keep at least one field."),
            { OnDetailPage: [] } => site with { DetailUrl = null, RendersDetails = false },
            _ => site,
        };
    }

    private static string InFormsTerms(string text) =>
        text.Replace("--example NAME=VALUE", "\"Example values\"")
            .Replace("--example", "\"Example values\"")
            .Replace("--lines QUERY", "\"Query for the lines\"")
            .Replace("--lines", "\"Query for the lines\"")
            .Replace("--render", "\"Use a browser\"");

    private sealed record Draft(SiteDraft Site, string? Url);
}
