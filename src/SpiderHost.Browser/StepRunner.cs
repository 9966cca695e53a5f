using System.Text.Json;
using PuppeteerSharp;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Rendering;
using SpiderHost.Selectors;

namespace SpiderHost.Browser;

/// <summary>Carries out a request's steps on its page.</summary>
internal sealed class StepRunner(LivePage live, Drawing drawing, Findings findings, string url)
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

    // A page that is at its end already goes up a little first. Pages read only the first of several observations that come
    // together, so each position gets a frame of its own.
    private const string ScrollScript = """
        async () => {
          const boxes = [...document.querySelectorAll('body, body *')].filter(each =>
            each.scrollHeight > each.clientHeight + 1 && /auto|scroll/.test(getComputedStyle(each).overflowY));
          boxes.push(document.scrollingElement);
          const end = box => box.scrollHeight - box.clientHeight;
          const drawn = () => new Promise(done => { requestAnimationFrame(() => setTimeout(done, 100)); setTimeout(done, 1000); });
          if (boxes.every(box => box.scrollTop > end(box) - 2))
            boxes.forEach(box => box.scrollTo({ top: end(box) - innerHeight, behavior: 'instant' }));
          await drawn();
          boxes.forEach(box => box.scrollTo({ top: end(box), behavior: 'instant' }));
          return true;
        }
        """;

    private const string SizeScript =
        "() => `${document.getElementsByTagName('*').length} ${document.documentElement.scrollHeight} ${document.links[document.links.length >> 1]}`";

    private static readonly TimeSpan TimeToGrow = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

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
                StepKind.ClickUntilGone => await ClickUntilGone(step),
                _ => (step.Query is null ? null : await AwaitTarget(step, live.WaitLimit)) ?? await Act(step),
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
            case StepKind.ScrollToEnd:
                await Repeat(step, () => live.Ask<bool>(ScrollScript));
                break;
            case StepKind.Run:
                drawing.ScriptResults.Add(await Evaluate(step.Text!));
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

        // What a step set going, such as a login, must be under way before the next step or the last wait looks.
        await live.Until(async () => live.StillFor >= Pause || (live.Waited > TimeToGrow));
        return null;
    }

    private async Task<object?> Evaluate(string script)
    {
        try
        {
            return await live.Call(live.Page.EvaluateExpressionAsync<JsonElement?>(script)) is { } value
                ? PlainJson.Read(value)
                : null;
        }
        catch (PuppeteerException error)
            when (error.Message.Contains("context was destroyed") || error.Message.Contains("navigat"))
        {
            return null;
        }
    }

    private async Task<string?> AwaitTarget(PageStep step, TimeSpan limit)
    {
        string? state = null;
        await live.Until(
            async () => (state = await live.Ask<string>(StateScript, TargetOf(step))) is "ready" or "invalid",
            limit
        );
        return state switch
        {
            "ready" => null,
            "invalid" => "the browser does not know this query; write plain CSS or XPath, such as //button[contains(., 'More')]",
            _ => NotFound,
        };
    }

    private async Task Click(PageStep step)
    {
        if (await live.Ask<decimal[]>(AimScript, TargetOf(step)) is [var x, var y])
            await live.Call(live.Page.Mouse.ClickAsync(x, y));
    }

    private async Task<string?> ClickUntilGone(PageStep step)
    {
        string? problem = null;
        await Repeat(step, async () =>
        {
            // The button may be hidden only while the page loads more.
            do problem = await AwaitTarget(step, TimeToGrow);
            while (problem == NotFound && live.IsFetching && await live.UntilQuiet());
            if (problem is null)
                await Click(step);
            return problem is null;
        });
        return problem == NotFound ? null : problem;
    }

    /// <summary>Does something for as long as it can be done and makes the page grow.</summary>
    private async Task Repeat(PageStep step, Func<Task<bool>> action)
    {
        for (var times = 0; times < step.Amount; times++)
        {
            var before = await live.Ask<string>(SizeScript);
            if (!await action())
                return;

            // A page may miss a scroll, and a second one does no harm, as a second click might.
            var hasGrown =
                step.Kind == StepKind.ScrollToEnd
                    ? await Grows(before, TimeToGrow / 4) || (await action() && await Grows(before, TimeToGrow))
                    : await Grows(before, TimeToGrow);
            if (!hasGrown)
                return;
        }
        findings.Add("browser/step_limit_count", $"pages on which {step} reached its limit", url);
    }

    private async Task<bool> Grows(string? before, TimeSpan within)
    {
        var hasGrown = false;
        await live.Until(async () =>
        {
            hasGrown = await live.Ask<string>(SizeScript) != before;
            return (hasGrown && live.StillFor >= Pause) || (live.Waited > within && !live.IsFetching);
        });
        return hasGrown;
    }
}
