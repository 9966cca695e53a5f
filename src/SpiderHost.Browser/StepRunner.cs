using System.Text.Json;
using PuppeteerSharp;
using SpiderHost.Hosting;
using SpiderHost.Rendering;
using SpiderHost.Selectors;
using SpiderHost.Urls;

namespace SpiderHost.Browser;

/// <summary>Carries out a request's steps on its page.</summary>
internal sealed class StepRunner(LivePage live, RenderResult drawing, CrawlDiagnostics findings, string url)
{
    // Queries and texts are passed as arguments, so none of them becomes code.
    private const string Find = """
        const visible = (query, isXPath) => {
          const all = [];
          if (isXPath) {
            const found = document.evaluate(query, document, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
            for (let n = 0; n < found.snapshotLength; n++) all.push(found.snapshotItem(n));
          } else all.push(...document.querySelectorAll(query));
          return all.find(each => each.checkVisibility?.({ visibilityProperty: true })
            && !each.matches(':disabled, [aria-disabled=true]'));
        };
        """;

    private const string StateScript = $$"""
        (query, isXPath) => {
          {{Find}}
          try { return visible(query, isXPath) ? 'ready' : 'absent'; } catch { return 'invalid'; }
        }
        """;

    // A real click where the mouse can reach the element, and a scripted one where a banner lies over it.
    private const string AimScript = $$"""
        (query, isXPath) => {
          {{Find}}
          const target = visible(query, isXPath);
          target.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
          const box = target.getBoundingClientRect(), x = box.x + box.width / 2, y = box.y + box.height / 2;
          if (target.contains(document.elementFromPoint(x, y))) return [x, y];
          target.click();
          return [];
        }
        """;

    private const string FocusScript = $$"""
        (query, isXPath) => {
          {{Find}}
          const field = visible(query, isXPath);
          field.focus();
          field.select ? field.select() : getSelection().selectAllChildren(field);
        }
        """;

    private const string SelectScript = $$"""
        (query, isXPath, wanted) => {
          {{Find}}
          const list = visible(query, isXPath), options = [...list.options];
          const option = options.find(each => each.value === wanted) ?? options.find(each => each.text === wanted);
          if (!option) return false;
          option.selected = true;
          for (const name of ['input', 'change']) list.dispatchEvent(new Event(name, { bubbles: true }));
          return true;
        }
        """;

    // A page that is at its end already goes up a little first, and a sweep passes over each of the last screens, for a
    // trigger above a tall footer. Pages read only the first of several observations that come together, so each
    // position gets a frame.
    private const string ScrollScript = $$"""
        async sweeps => {
          const boxes = [...document.querySelectorAll('body, body *')].filter(each =>
            each.scrollHeight > each.clientHeight + 1 && /auto|scroll/.test(getComputedStyle(each).overflowY));
          boxes.push(document.scrollingElement);
          const { later } = {{PageTimers.Tools}};
          const drawn = () => new Promise(done => { requestAnimationFrame(() => later(done, 100)); later(done, 1000); });
          const end = box => box.scrollHeight - box.clientHeight;
          const top = (box, screens) => end(box) - screens * box.clientHeight * 0.9;
          const scroll = screens => boxes.forEach(box => box.scrollTo({ top: top(box, screens), behavior: 'instant' }));
          for (let screens = sweeps ? 10 : 1; screens > 0; screens--) {
            if (sweeps && boxes.every(box => top(box, screens - 1) <= 0)) continue;
            if (boxes.every(box => box.scrollTop > end(box) - 2) || sweeps) scroll(screens);
            await drawn();
          }
          scroll(0);
        }
        """;

    private static readonly TimeSpan TimeToReact = TimeSpan.FromSeconds(2);

    // Before a list is taken to have ended, timers get longer.
    private static readonly TimeSpan TimeForBatch = TimeSpan.FromSeconds(5);

    /// <summary>Null if the step was done, and else what went wrong.</summary>
    public async Task<string?> Run(PageStep step)
    {
        try
        {
            return step.Kind switch
            {
                StepKind.WaitFor => await live.Until(async () =>
                    await live.Snapshot() is { } page && Expectation.Of(step.Query!).IsMetBy(page)
                )
                    ? null
                    : NotFound,
                StepKind.ScrollToEnd or StepKind.ClickUntilGone => await Repeat(step),
                _ => (step.Query is null ? null : await AwaitTarget(step)) ?? await Act(step),
            };
        }
        catch (Exception error)
            when (error is EvaluationFailedException or KeyNotFoundException or ArgumentException or JsonException)
        {
            return error.Message.Split('\n')[0];
        }
    }

    private string NotFound =>
        FormattableString.Invariant($"nothing matched within {live.WaitLimit.TotalSeconds} s (RenderWait)");

    private static object?[] TargetOf(PageStep step) =>
        [Query.Any(step.Query!).Text, Query.Any(step.Query!) is XPathQuery, step.Text];

    private async Task<string?> Act(PageStep step)
    {
        var effects = await Effects.Watch(live);
        switch (step.Kind)
        {
            case StepKind.Click:
                await Click(step);
                break;
            case StepKind.Type:
                await live.Ask<object>(FocusScript, TargetOf(step));
                await live.Call(
                    step.Text is { Length: > 0 } text
                        ? live.Page.Keyboard.TypeAsync(text)
                        : live.Page.Keyboard.PressAsync("Delete")
                );
                break;
            case StepKind.Select when !await live.Until(() => live.Ask<bool>(SelectScript, TargetOf(step))):
                return $"it has no option \"{step.Text}\"";
            case StepKind.Press:
                await live.Call(live.Page.Keyboard.PressAsync(step.Text));
                break;
            case StepKind.Run:
                drawing.ScriptResults.Add(await UserScript.Run(live, step.Text!));
                break;
            case StepKind.Screenshot:
                drawing.Screenshots.Add(await live.Call(live.Page.ScreenshotDataAsync(new() { FullPage = true })));
                break;
            case StepKind.WaitForQuiet:
                await live.UntilQuiet();
                break;
            case StepKind.Wait:
                await live.Until(async () => false, TimeSpan.FromSeconds(step.Amount));
                break;
        }

        // What a step set going, such as a login or a search, must be over before the next step or the last wait looks.
        await live.Until(async () =>
            (live.HasPaused || live.Waited > TimeToReact) && (await effects.AreOver(TimeToReact))
        );
        return null;
    }

    /// <summary>Waits for the step's element, for the whole time unless told when to give up.</summary>
    private async Task<string?> AwaitTarget(PageStep step, Func<Task<bool>>? givesUp = null)
    {
        string? state = null;
        await live.Until(async () =>
        {
            var isLastLook = givesUp is not null && await givesUp();
            return (state = await live.Ask<string>(StateScript, TargetOf(step))) is "ready" or "invalid" || isLastLook;
        });
        return state switch
        {
            "ready" => null,
            "invalid" => PageStep.QueryAdvice,
            _ => NotFound,
        };
    }

    private async Task Click(PageStep step)
    {
        if (await live.Ask<decimal[]>(AimScript, TargetOf(step)) is [var x, var y])
            await live.Call(live.Page.Mouse.ClickAsync(x, y));
    }

    /// <summary>Clicks or scrolls for as long as it can be done and makes the page grow.</summary>
    private async Task<string?> Repeat(PageStep step)
    {
        var (isClick, effects) = (step.Kind == StepKind.ClickUntilGone, new Effects(live));
        for (var times = 0; times < step.Amount; times++)
        {
            if (isClick)
            {
                // The button may be hidden only while the page loads more.
                var problem = await AwaitTarget(step, async () =>
                    live.Waited > TimeToReact && await effects.AreOver(TimeForBatch)
                );
                findings.RecordQuery($"{step}", matched: problem is null);
                if (problem is not null)
                    return problem != NotFound ? problem
                        : times == 0 ? null
                        : LostBatch(effects);
            }
            effects = await Effects.Watch(live);
            if (await (isClick ? ClickGrows(step, effects) : ScrollGrows(effects)))
                continue;
            if (LostBatch(effects) is { } loss)
                return loss;
            if (isClick && await live.Ask<string>(StateScript, TargetOf(step)) == "ready")
                findings.Add(
                    "browser/step_idle_count",
                    $"pages on which {step} added nothing, with the button still there",
                    url
                );
            return null;
        }
        findings.Add("browser/step_limit_count", $"pages on which {step} reached its limit", url);
        return null;
    }

    // A button may be there before the script that serves it, so a click that did nothing is made once more when that
    // has come.
    private async Task<bool> ClickGrows(PageStep step, Effects effects)
    {
        await Click(step);
        if (await Grows(effects, TimeToReact, TimeForBatch))
            return true;
        if (effects.Pending is not null)
            return false;
        await live.Until(() => new Effects(live).AreOver(TimeForBatch));
        await Click(step);
        return await Grows(effects, TimeToReact, TimeForBatch);
    }

    private async Task<bool> ScrollGrows(Effects effects)
    {
        await live.Ask<object>(ScrollScript, false);
        if (await Grows(effects, TimeToReact / 4, TimeSpan.Zero))
            return true;
        if (effects.Pending is not null)
            return false;
        await live.Ask<object>(ScrollScript, true);
        return await Grows(effects, TimeToReact, TimeForBatch);
    }

    private async Task<bool> Grows(Effects effects, TimeSpan within, TimeSpan timersWithin)
    {
        var hasGrown = false;
        await live.Until(async () =>
        {
            var isLastLook = live.Waited > within && await effects.AreOver(timersWithin);
            hasGrown = await effects.HaveGrownPage();
            return (hasGrown && live.HasPaused) || isLastLook;
        });
        return hasGrown;
    }

    /// <summary>
    /// Why a list that has stopped growing has not ended: the last action asked the site for more, and got no answer or
    /// only errors.
    /// </summary>
    private string? LostBatch(Effects last)
    {
        var site = WebUrl.Parse(url)?.Host ?? "";
        var own = last.Requests.FindAll(flight =>
            flight.Url.IsWithin(site.StartsWith("www.", StringComparison.Ordinal) ? site[4..] : site)
        );

        // Some APIs answer 404 past their end.
        bool HasFailed(NetworkActivity.Flight flight) =>
            flight.Failure is { Response.Status: not (404 or 410) } or { Response: null };
        return last.Pending is { Age: var age } pending && age > TimeToReact ? pending.Unanswered
            : own is [var first, ..] && own.TrueForAll(HasFailed)
                ? $"the list is cut short: {first.Failure!.Message} from {first.Url.Origin}{first.Url.Path}"
            : null;
    }
}
