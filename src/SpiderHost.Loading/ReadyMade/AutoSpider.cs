using System.Text.Json;
using SpiderHost.Inference;
using SpiderHost.Inference.Drafts;

namespace SpiderHost.Loading.ReadyMade;

/// <summary>
/// Infers its site from the first page, and crawls that. The job keeps the site, so a resume reads the same.
/// </summary>
internal sealed class AutoSpider : MasterSpider
{
    private const string SiteKey = "site";

    private readonly Wishes _wishes;

    public AutoSpider() => _wishes = Wishes.Read([], Arg("lines", "") is { Length: > 0 } lines ? lines : null);

    protected override Site Site => (Draft ?? new()).ToSite(Arg("url"));

    private protected override bool KnowsSite => Draft is not null;

    private SiteDraft? Draft =>
        field ??= State[SiteKey] is string json ? JsonSerializer.Deserialize<SiteDraft>(json) : null;

    // With no site there are no items, and then the run is not to be trusted.
    protected override void Configure(Settings settings) => settings.MinItemCount = 1;

    protected override async IAsyncEnumerable<object> ParseStart(Response response)
    {
        if (Draft is null && !await Infer(response))
            yield break;
        if (Draft!.RendersListing && !response.IsRendered)
        {
            yield return response.Request with
            {
                Render = RenderMode.Always,
                DontFilter = true,
            };
            yield break;
        }
        await foreach (var output in Parse(response))
            yield return output;
    }

    internal override bool MayBeDetail(Request request) => KnowsSite && base.MayBeDetail(request);

    private async Task<bool> Infer(Response first)
    {
        static string ForAuto(string text) =>
            text.Replace("--lines ", "-a lines=").Replace("with --example", "to 'spiderhost new' with --example");
        try
        {
            var inferred = await new SiteInference(new PageReader(Fetch, first), _wishes).Run(first);
            Log.Information("{Summary:l}", inferred.Summary);
            inferred.Remarks.ForEach(remark => Log.Warning("{Remark:l}", ForAuto(remark)));
            State[SiteKey] = JsonSerializer.Serialize(inferred.Site);
            return true;
        }
        catch (Exception error) when (error is InferenceException or UsageException)
        {
            Log.Error("{Problem:l}", ForAuto(error.Message));
            return false;
        }
    }
}
