using System.Text.Json;
using PuppeteerSharp;
using SpiderHost.Browser.Pages;
using SpiderHost.Hosting;
using SpiderHost.Rendering;

namespace SpiderHost.Browser.Steps;

/// <summary>Carries out a request's steps on its page.</summary>
internal sealed class StepRunner(PageDriver driver, RenderResult result, CrawlDiagnostics diagnostics, string url)
{
    private readonly ElementActions _elements = new(driver);

    /// <summary>Null if the step was done, and else what went wrong.</summary>
    public async Task<string?> Run(PageStep step)
    {
        try
        {
            return step.Kind switch
            {
                StepKind.WaitFor => await WaitForMatch(step) ? null : _elements.NotFoundMessage,
                StepKind.ScrollToEnd or StepKind.ClickUntilGone => await ExpandList(step),
                _ => await Perform(step),
            };
        }
        catch (Exception error)
            when (error is EvaluationFailedException or KeyNotFoundException or ArgumentException or JsonException)
        {
            return error.Message.Split('\n')[0];
        }
    }

    private Task<string?> ExpandList(PageStep step) => new ListExpander(driver, _elements, diagnostics, url).Run(step);

    private Task<bool> WaitForMatch(PageStep step) =>
        driver.WaitUntil(async () => await driver.Snapshot() is { } page && Expectation.Of(step.Query!).IsMetBy(page));

    private async Task<string?> Perform(PageStep step)
    {
        if (step.Query is not null && await _elements.WaitFor(step) is { } problem)
            return problem;
        var action = await ActionTracker.Start(driver);
        switch (step.Kind)
        {
            case StepKind.Click:
                await _elements.Click(step);
                break;
            case StepKind.Type:
                await _elements.Type(step);
                break;
            case StepKind.Select:
                if (!await _elements.Select(step))
                    return $"it has no option \"{step.Text}\"";
                break;
            case StepKind.Press:
                await driver.Await(driver.Page.Keyboard.PressAsync(step.Text));
                break;
            case StepKind.Run:
                result.ScriptResults.Add(await UserScript.Run(driver, step.Text!));
                break;
            case StepKind.Screenshot:
                result.Screenshots.Add(await driver.Await(driver.Page.ScreenshotDataAsync(new() { FullPage = true })));
                break;
            case StepKind.WaitForQuiet:
                await driver.WaitUntilIdle();
                break;
            case StepKind.Wait:
                await driver.WaitUntil(async () => false, TimeSpan.FromSeconds(step.Amount));
                break;
        }

        // Whatever the step started, such as a login or a search, must finish before the next step.
        await driver.WaitUntil(async () =>
            (driver.IsStable || driver.Waited > ActionTracker.ReactionTimeout)
            && (await action.HasSettled(ActionTracker.ReactionTimeout))
        );
        return null;
    }
}
