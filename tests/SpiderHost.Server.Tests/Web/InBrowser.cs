using System.Collections.Concurrent;
using PuppeteerSharp;

namespace SpiderHost.Server.Tests.Web;

/// <summary>The base of tests that use the dashboard in the real Chromium.</summary>
public abstract class InBrowser : Served
{
    protected IPage Page { get; private set; }

    /// <summary>Script errors, and whatever the page wrote to the console, such as a breach of its CSP.</summary>
    protected ConcurrentQueue<string> Complaints { get; } = [];

    protected async Task<IBrowser> OpenBrowser()
    {
        var browser = await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = Needs.Program("chromium", "chromium"),
                Pipe = true,
                Args =
                [
                    "--disable-component-update",
                    "--disable-gpu",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
        Page = await browser.NewPageAsync();
        Page.DefaultTimeout = (int)Wait.Deadline.TotalMilliseconds;
        Page.Console += (_, line) => Complaints.Enqueue(line.Message.Text);
        Page.PageError += (_, error) => Complaints.Enqueue(error.Message);
        Page.Dialog += (_, asked) => _ = asked.Dialog.Accept();
        if (Http.DefaultRequestHeaders.Authorization is { } login)
            await Page.SetExtraHttpHeadersAsync(new() { ["Authorization"] = $"{login}" });
        return browser;
    }

    protected Task<IResponse> Open(string view) => Page.GoToAsync($"{Http.BaseAddress}#/{view}");

    protected Task<string[]> TextsOf(string selector) =>
        Page.EvaluateFunctionAsync<string[]>(
            "query => [...document.querySelectorAll(query)].map(node => node.textContent)",
            selector
        );

    protected Task Shows(string selector, string text) =>
        Wait.Until(async () => (await TextsOf(selector)).Any(each => each.Contains(text)), $"{selector} shows {text}");

    /// <summary>
    /// Clicks the first match that has some text, once there is one. A refresh may move it, so it is found and clicked
    /// in one step.
    /// </summary>
    protected Task Click(string text, string selector = "button") =>
        Wait.Until(
            () =>
                Page.EvaluateFunctionAsync<bool>(
                    """
                    (query, text) => {
                      const found = [...document.querySelectorAll(query)]
                        .find(node => node.textContent.includes(text) && !node.disabled && node.checkVisibility());
                      found?.click();
                      return !!found;
                    }
                    """,
                    selector,
                    text
                ),
            $"{selector} with {text} can be clicked"
        );

    /// <summary>Replaces a field's text by typing.</summary>
    protected async Task Fill(string selector, string text)
    {
        var input = await Page.WaitForSelectorAsync(selector);
        await input.EvaluateFunctionAsync("node => { node.focus(); node.select(); }");
        await Page.Keyboard.TypeAsync(text);
    }

    protected async Task FitsAPhone()
    {
        await Page.SetViewportAsync(new() { Width = 360, Height = 700 });
        Assert.True(await Page.EvaluateExpressionAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        await Page.SetViewportAsync(new() { Width = 1280, Height = 900 });
    }
}
