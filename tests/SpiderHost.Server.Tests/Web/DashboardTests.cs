using System.Net;

namespace SpiderHost.Server.Tests.Web;

public class DashboardTests : InBrowser
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task A_spider_is_run_by_keyboard_and_scheduled_and_its_items_are_shown_as_text()
    {
        Site.On("/1", $"<h1>{WebUtility.HtmlEncode(Markup)}</h1>").On("/2", Reply.Status(404));
        Write("spiders/broken.json", """{ "<b>": 1 }""");
        await Serve();
        await using var browser = await OpenBrowser();
        var opened = await Open("spiders");
        Assert.StartsWith("default-src 'none'; script-src 'self';", opened.Headers["content-security-policy"]);
        await Shows("pre.problem", "no key '<b>'");

        await Page.FocusAsync("summary");
        await Page.Keyboard.PressAsync("Enter");
        await Page.Keyboard.PressAsync("Tab");
        await Page.Keyboard.TypeAsync($"{Site.Url()}\n");
        await Shows(".banner", "1 of 3 requests failed");
        Site.On("/2", "<h1>/2</h1>");
        await Click("Retry failed");
        await Shows("h1", "succeeded");
        await Shows("table.items td", "/2");
        Assert.Equal(["/2", Markup], (await TextsOf("table.items td")).Order(StringComparer.Ordinal));
        await Click(Markup, "td");
        await Shows("dialog dd", Markup);
        Assert.Null(await Page.QuerySelectorAsync("main img, dialog img"));
        Assert.NotNull(await Page.QuerySelectorAsync(".chart polyline.items"));

        await ScheduleIsMadeChangedPausedAndDeleted();
        await Open("new");
        await Shows(".note", "needs a login");
        Assert.Empty(Complaints);
    }

    [Fact]
    public async Task A_spider_is_made_from_a_URL_and_repaired_after_a_redesign()
    {
        Site.On("/shop", Shop("p class=price"));
        await Serve(hasLogin: true);
        await using var browser = await OpenBrowser();
        await SpiderIsMade();

        await Run("run books -O books.csv");
        await Shows("table .badge", "succeeded");
        await Click("command line", "a.job");
        await ItemsArePagedAndSearched();

        Site.On("/shop", Shop("span class=amount"));
        await Click("books", "h1 a");
        await Click("Run…");
        await Click("Run", "dialog button");
        await Shows(".banner", "cost: 100% then, 0% now");
        Assert.Single(await TextsOf(".banner"));
        Assert.Equal(["cost was 100%0%"], await TextsOf(".rates .fell"));
        Assert.DoesNotMatch("-s |spiderhost ", (await TextsOf("main"))[0]);
        await SpiderIsRepaired();

        await Click("Run again");
        await Wait.Until(() => Page.Url.EndsWith("/job/2", StringComparison.Ordinal));
        await Until("listjobs.json", reply => reply["finished"].AsArray().Count == 2);
        await Open("spider/default/books");
        await Shows(".rate-trends", "cost");
        Assert.Equal(["succeeded", "succeeded", "succeeded"], await TextsOf("table .badge"));
        Assert.Equal(3, (await TextsOf(".trend:first-child rect.succeeded")).Length);
        await LateAnswerForAnotherJobReadsNoItems();
        await FitsAPhone();
        Assert.Empty(Complaints);
    }

    // Otherwise the new job's items count as read, and stay hidden if it ends with as many as the old one.
    private async Task LateAnswerForAnotherJobReadsNoItems() =>
        Assert.Empty(
            await Page.EvaluateFunctionAsync<string[]>(
                """
                async () => {
                  const job = await import(new URL('dashboard/job.js', location).href), asked = [], send = fetch;
                  window.fetch = (url, options) => { asked.push(url); return send(url, options); };
                  job.enter('1');
                  const late = job.load('1');
                  job.enter('2');
                  await late;
                  window.fetch = send;
                  return asked.filter(url => url.includes('/items'));
                }
                """
            )
        );

    private static string Shop(string priceTag)
    {
        var lines = Enumerable
            .Range(1, 60)
            .Select(number =>
                $"<li class=book><h3>The book of {number} tales</h3><{priceTag}>${number}.50</{priceTag.Split(' ')[0]}>"
                + $"<i class=author>Writer {number}</i></li>"
            );
        return $"<h1>Books</h1><ul>{string.Concat(lines)}</ul>";
    }

    private async Task ScheduleIsMadeChangedPausedAndDeleted()
    {
        await Open("schedules");
        await Click("New schedule");
        await Fill("[name=name]", "<b>leap</b>");
        await Fill("[name=cron]", "often");
        await Shows(".preview", "not a cron");
        await Fill("[name=cron]", "0 3 29 2 *");
        await Shows(".preview", "Next runs");
        await Fill("[name='argument:url']", Site.Url().Replace("://", "://me:hunter22@"));
        await Click("Save");
        await Shows(".schedules b", "<b>leap</b>");
        await FitsAPhone();

        await Click("Edit");
        await Fill("dialog[open] [name=cron]", "0 4 29 2 *");
        await Click("Save");
        await Shows(".schedules code", "0 4 29 2 *");
        await Click("Pause");
        await Shows(".schedules .badge", "paused");

        // The form never had the password, and the edit has kept it.
        await Click("Run now");
        await Shows(".schedules .badge", "succeeded");
        Assert.Equal($"Basic {Convert.ToBase64String("me:hunter22"u8)}", Site.Last("/")["Authorization"]);
        await Click("Delete");
        await Shows("main", "no schedules yet");
    }

    private async Task SpiderIsMade()
    {
        await Open("new");
        await Fill("[name=url]", $"{Site.Url("/shop")}\n");
        await Shows("table.items td", "The book of 1 tales");
        await Fill("[aria-label='The name of price']", "cost");
        await Click("", "[aria-label='Keep author']");
        Assert.Equal(["title", "cost"], await TextsOf("table.items th"));
        await FitsAPhone();
        await Fill("[name=name]", "books\n");
        await Shows("main", "It has not run yet");
    }

    private async Task ItemsArePagedAndSearched()
    {
        await Shows(".position", "Items 1 to 25");
        Assert.Equal(["#", "title", "cost"], await TextsOf("table.items thead th"));
        await Click("Next");
        await Shows(".position", "Items 26 to 50");
        await Click("Last");
        await Shows(".position", "Items 36 to 60");
        await Fill("[type=search]", "OF 42 T");
        await Shows(".position", "1 match");
        Assert.Equal("The book of 42 tales", (await TextsOf("table.items td"))[0]);
        await FitsAPhone();

        var download = await Page.EvaluateExpressionAsync<string>("document.querySelector('a[href$=csv]').href");
        Assert.Equal(File.ReadAllText(this["books.csv"]), await Http.GetStringAsync(download));
    }

    private async Task SpiderIsRepaired()
    {
        // The site changes between the proposal and its approval, and only what the user has seen is applied.
        Site.On("/shop", Shop("b class=sum"));
        await Click("Repair");
        await Shows(".proposal", "b.sum");
        Site.On("/shop", Shop("span class=amount"));
        await Click("Apply");
        await Shows(".repair .note", "nothing was applied");
        Assert.False(File.Exists(this["spiders/books.json.bak"]));
        await Click("Apply");
        await Click("Fill in");
        Assert.Contains("span.amount", File.ReadAllText(this["spiders/books.json"]));
        await Shows("h1", "succeeded");
        Assert.Empty(await TextsOf(".banner, .fell"));
        await Shows("table.items td", "1.5");
    }
}
