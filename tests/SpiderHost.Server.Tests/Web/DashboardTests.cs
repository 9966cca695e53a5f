using PuppeteerSharp;

namespace SpiderHost.Server.Tests.Web;

public class DashboardTests : Served
{
    [Fact]
    public async Task A_spider_is_run_by_keyboard_and_its_items_are_shown_as_text()
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        var chromium = Needs.Program("chromium", "chromium");
        Site.On("/1", $"<h1>{System.Net.WebUtility.HtmlEncode(Markup)}</h1>");
        Write("spiders/broken.json", """{ "<b>": 1 }""");
        await Serve();
        await using var browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = chromium,
                Pipe = true,
                Args =
                [
                    "--disable-component-update",
                    "--disable-gpu",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = (int)Wait.Deadline.TotalMilliseconds;
        var complaints = new List<string>();
        page.Console += (_, line) => complaints.Add(line.Message.Text);
        page.PageError += (_, error) => complaints.Add(error.Message);

        var opened = await page.GoToAsync($"{Http.BaseAddress}#/spiders");
        Assert.StartsWith("default-src 'none'; script-src 'self';", opened.Headers["content-security-policy"]);
        Assert.Contains(
            "no key '<b>'",
            await (await page.WaitForSelectorAsync("pre.problem")).EvaluateFunctionAsync<string>(
                "node => node.textContent"
            )
        );
        await page.FocusAsync("summary");
        await page.Keyboard.PressAsync("Enter");
        await page.Keyboard.PressAsync("Tab");
        await page.Keyboard.TypeAsync($"{Site.Url()}\n");

        await page.WaitForSelectorAsync("h1 .badge.succeeded");
        Assert.Equal(
            ["/2", Markup],
            (
                await page.EvaluateExpressionAsync<string[]>(
                    "[...document.querySelectorAll('table.items td')].map(cell => cell.textContent)"
                )
            ).Order(StringComparer.Ordinal)
        );
        Assert.Null(await page.QuerySelectorAsync("main img"));
        Assert.NotNull(await page.QuerySelectorAsync(".chart polyline.items"));
        Assert.Empty(complaints);
    }
}
