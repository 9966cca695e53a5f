using SpiderHost.Browser.Network;
using SpiderHost.Browser.Pages;
using SpiderHost.Browser.Tabs;
using SpiderHost.Hosting;
using SpiderHost.Urls;

namespace SpiderHost.Browser.Steps;

/// <summary>Loads a whole list, by scrolling or by clicking a "more" button until the page stops growing.</summary>
internal sealed class ListExpander(PageDriver driver, ElementActions elements, CrawlDiagnostics diagnostics, string url)
{
    // Scrolls to the end. A page that is there already scrolls up a little first. With `sweeps`, it stops at each of
    // the last ten screens, to reach a trigger above a tall footer. Each position gets an animation frame, because
    // many pages read only the first of the IntersectionObserver entries that arrive together.
    private const string ScrollScript = $$"""
        async sweeps => {
          const boxes = [...document.querySelectorAll('body, body *')].filter(each =>
            each.scrollHeight > each.clientHeight + 1 && /auto|scroll/.test(getComputedStyle(each).overflowY));
          boxes.push(document.scrollingElement);
          const { later } = {{TimerTracking.Api}};
          const nextFrame = () => new Promise(done => {
            requestAnimationFrame(() => later(done, 100));
            later(done, 1000);
          });
          const end = box => box.scrollHeight - box.clientHeight;
          const top = (box, screens) => end(box) - screens * box.clientHeight * 0.9;
          const scroll = screens => boxes.forEach(box => box.scrollTo({ top: top(box, screens), behavior: 'instant' }));
          for (let screens = sweeps ? 10 : 1; screens > 0; screens--) {
            if (sweeps && boxes.every(box => top(box, screens - 1) <= 0)) continue;
            if (boxes.every(box => box.scrollTop > end(box) - 2) || sweeps) scroll(screens);
            await nextFrame();
          }
          scroll(0);
        }
        """;

    // A timer that is due within this time may still load a batch, so the list has not ended.
    private static readonly TimeSpan BatchTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Returns null if the step was done, and else what went wrong.</summary>
    public async Task<string?> Run(PageStep step)
    {
        var isClick = step.Kind == StepKind.ClickUntilGone;
        var action = new ActionTracker(driver);
        for (var times = 0; times < step.Amount; times++)
        {
            if (isClick)
            {
                // The button may be hidden only while the page loads more.
                var problem = await elements.WaitFor(step, async () =>
                    driver.Waited > ActionTracker.ReactionTimeout && await action.HasSettled(BatchTimeout)
                );
                diagnostics.RecordQuery($"{step}", matched: problem is null);
                if (problem == elements.NotFoundMessage)
                    return times == 0 ? null : GetLoadError(action);
                if (problem is not null)
                    return problem;
            }
            action = await ActionTracker.Start(driver);
            if (await (isClick ? ClickForMore(step, action) : ScrollForMore(action)))
                continue;
            if (GetLoadError(action) is { } error)
                return error;
            if (isClick && await elements.IsReady(step))
                diagnostics.Add(
                    "browser/step_idle_count",
                    $"pages on which {step} added nothing, with the button still there",
                    url
                );
            return null;
        }
        diagnostics.Add("browser/step_limit_count", $"pages on which {step} reached its limit", url);
        return null;
    }

    // A button may appear before its script has loaded, so a click that did nothing is repeated once the page settles.
    private async Task<bool> ClickForMore(PageStep step, ActionTracker action)
    {
        await elements.Click(step);
        if (await WaitForGrowth(action, ActionTracker.ReactionTimeout, BatchTimeout))
            return true;
        if (action.Pending is not null)
            return false;
        await driver.WaitUntil(() => new ActionTracker(driver).HasSettled(BatchTimeout));
        await elements.Click(step);
        return await WaitForGrowth(action, ActionTracker.ReactionTimeout, BatchTimeout);
    }

    private async Task<bool> ScrollForMore(ActionTracker action)
    {
        await driver.Evaluate<object>(ScrollScript, false);
        if (await WaitForGrowth(action, ActionTracker.ReactionTimeout / 4, TimeSpan.Zero))
            return true;
        if (action.Pending is not null)
            return false;
        await driver.Evaluate<object>(ScrollScript, true);
        return await WaitForGrowth(action, ActionTracker.ReactionTimeout, BatchTimeout);
    }

    private async Task<bool> WaitForGrowth(ActionTracker action, TimeSpan within, TimeSpan timersWithin)
    {
        var hasGrown = false;
        await driver.WaitUntil(async () =>
        {
            var isLastPoll = driver.Waited > within && await action.HasSettled(timersWithin);
            hasGrown = await action.HasPageGrown();
            return (hasGrown && driver.IsStable) || isLastPoll;
        });
        return hasGrown;
    }

    /// <summary>
    /// Null if a list that stopped growing has really ended. It has not if the last action's requests to the site got
    /// no answer, or only errors.
    /// </summary>
    private string? GetLoadError(ActionTracker last)
    {
        var site = WebUrl.Parse(url)?.Host ?? "";
        var sameSite = last.Requests.FindAll(tracked =>
            tracked.Url.IsWithin(site.StartsWith("www.", StringComparison.Ordinal) ? site[4..] : site)
        );

        // Some APIs answer 404 past their end.
        bool HasFailed(TrackedRequest tracked) =>
            tracked.Failure is { Response.Status: not (404 or 410) } or { Response: null };

        if (last.Pending is { } pending && pending.Age > ActionTracker.ReactionTimeout)
            return pending.TimeoutMessage;
        if (sameSite is [var first, ..] && sameSite.TrueForAll(HasFailed))
            return $"the list is cut short: {first.Failure!.Message} from {first.Url.Origin}{first.Url.Path}";
        return null;
    }
}
