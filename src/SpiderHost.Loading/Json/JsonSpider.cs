using System.Globalization;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading.Sources;
using SpiderHost.Selectors;
using SpiderHost.Spiders;

namespace SpiderHost.Loading.Json;

/// <summary>The spider of a .json file: a MasterSpider whose Site, settings and login are read from it.</summary>
internal sealed class JsonSpider(JsonSource json) : MasterSpider
{
    protected override Site Site => new JsonSite(Placeholders).Read(json);

    protected override IEnumerable<string> AllowedDomains =>
        json["allowedDomains"]?.Entries.Select(domain => Placeholders.Fill(domain.Text)) ?? [];

    internal override SpiderHooks Hooks =>
        new()
        {
            LogsIn = Login is not null,
            LogsInAtStart = Login is not null,
            ChecksLogin = LoggedOut is not null,
        };

    private JsonSource? Login => json["login"];

    private string? LoggedOut => field ??= new JsonSite(Placeholders).ReadQuery(Login?["loggedOut"]);

    private Placeholders Placeholders => field ??= WithDefaults(json, new(ValueOf, Secret));

    public static SpiderCode Load(SpiderFile file, SourceFiles sources)
    {
        var json = JsonSource.Read(file.Path, sources).WithKeys(SpiderSchema.KeysOfSpider);

        // Reading the site once with dummy values finds its mistakes and its arguments.
        var arguments = new List<SpiderArgument>();
        var dummies = WithDefaults(json, new(wanted => RecordArgument(wanted, arguments), name => name));
        var site = new JsonSite(dummies);
        json.WithLocation(() =>
            new Sites.SiteLevel(site.Read(json), new CrawlDiagnostics(new Stats(), Serilog.Core.Logger.None))
        );
        _ = SettingsOf(json, dummies);
        if (json["login"]?.WithKeys(SpiderSchema.KeysOf("login")) is { } login)
            _ = (
                dummies.FillUrl((login["url"] ?? throw login.Error("a login needs the url of its form.")).Text),
                site.ReadTexts(login["fields"]),
                site.ReadSteps(login["steps"]),
                site.ReadQuery(login["loggedOut"])
            );
        return new SpiderCode(file.Name, crawl => new JsonSpider(json).Attach(crawl))
        {
            Arguments = [.. arguments.DistinctBy(argument => argument.Name)],
        };
    }

    protected override void Configure(Settings settings)
    {
        foreach (var value in SettingsOf(json, Placeholders))
            SettingsBinder.Apply(value, settings);
    }

    protected override async Task LogIn()
    {
        var site = new JsonSite(Placeholders);
        var page = await Fetch(
            new Request(Placeholders.FillUrl(Login!["url"]!.Text)).WithSteps(site.ReadSteps(Login["steps"]))
        );
        if (Login["steps"] is not null)
            return;
        await Fetch(
            site.ReadTexts(Login["fields"])
                .Aggregate(page.Form(site.ReadQuery(Login["form"])), (form, field) => form.Set(field.Key, field.Value))
                .Submit()
        );
    }

    protected override bool IsLoggedOut(Response response) =>
        response.IsMarkup && Query.Any(LoggedOut!).Select(response.Root).Count > 0;

    private static bool IsLastGoodRun(SpiderArgument wanted) =>
        wanted.Name.Replace("_", "").Equals(nameof(LastGoodRun), StringComparison.OrdinalIgnoreCase);

    private string ValueOf(SpiderArgument wanted)
    {
        if (!IsLastGoodRun(wanted))
            return wanted.Default is null ? Arg(wanted.Name) : Arg(wanted.Name, wanted.Default);

        return Arg(wanted.Name, null)
            ?? LastGoodRun?.UtcDateTime.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture)
            ?? wanted.Default
            ?? "1970-01-01T00:00:00Z";
    }

    private static string RecordArgument(SpiderArgument wanted, List<SpiderArgument> arguments)
    {
        if (!IsLastGoodRun(wanted))
            arguments.Add(wanted);

        return wanted.Default ?? "x";
    }

    private static Placeholders WithDefaults(JsonSource json, Placeholders placeholders)
    {
        foreach (var (name, value) in json["args"]?.Members ?? [])
            placeholders.Defaults[name] = PlainValue.ToText(value.ToPlain(text => text));
        return placeholders;
    }

    // An output's {name} and {time} are not arguments.
    private static List<SettingValue> SettingsOf(JsonSource json, Placeholders placeholders)
    {
        string Fill(string text) => placeholders.Fill(text.Replace("{name}", "{{name}}").Replace("{time}", "{{time}}"));
        SettingValue Setting(string name, JsonSource value, object? plain) =>
            SettingsBinder.Find(name) is null
                ? throw value.Error(SettingsBinder.Unknown(name))
                : new(name, PlainValue.ToText(plain), $"{value.File}, line {value.Line}");

        var values = (json["settings"]?.Members ?? [])
            .Select(member => Setting(member.Key, member.Value, member.Value.ToPlain(Fill)))
            .ToList();
        if (json["outputs"] is { } outputs)
            values.Add(
                Setting(
                    nameof(Settings.Outputs),
                    outputs,
                    outputs.Entries.ConvertAll<object?>(target => Fill(target.Text))
                )
            );
        if (json["render"] is { } mode)
            values.Add(Setting(nameof(Settings.Render), mode, Fill(JsonSite.RenderModeName(mode))));
        if (json["replaceOutputs"] is { } replaces)
            values.Add(Setting(nameof(Settings.ReplaceOutputs), replaces, replaces.Boolean));
        return values;
    }
}
