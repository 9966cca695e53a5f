using SpiderHost.Browser.Pages;
using SpiderHost.Selectors;

namespace SpiderHost.Browser.Steps;

/// <summary>Waits for, clicks, types in and selects in the element that a step's query names.</summary>
internal sealed class ElementActions(PageDriver driver)
{
    // Queries and texts are passed as arguments, so none of them becomes code.
    private const string FindVisible = """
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
          {{FindVisible}}
          try { return visible(query, isXPath) ? 'ready' : 'absent'; } catch { return 'invalid'; }
        }
        """;

    // Returns the point for a real mouse click. If a banner covers the element, it clicks by script instead.
    private const string ClickScript = $$"""
        (query, isXPath) => {
          {{FindVisible}}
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
          {{FindVisible}}
          const field = visible(query, isXPath);
          field.focus();
          field.select ? field.select() : getSelection().selectAllChildren(field);
        }
        """;

    private const string SelectScript = $$"""
        (query, isXPath, wanted) => {
          {{FindVisible}}
          const list = visible(query, isXPath), options = [...list.options];
          const option = options.find(each => each.value === wanted) ?? options.find(each => each.text === wanted);
          if (!option) return false;
          option.selected = true;
          for (const name of ['input', 'change']) list.dispatchEvent(new Event(name, { bubbles: true }));
          return true;
        }
        """;

    public string NotFoundMessage =>
        FormattableString.Invariant($"nothing matched within {driver.WaitLimit.TotalSeconds} s (RenderWait)");

    public async Task<bool> IsReady(PageStep step) => await GetState(step) == "ready";

    /// <summary>Waits until the element is visible and enabled. Returns null if it is, and else the problem.</summary>
    public async Task<string?> WaitFor(PageStep step, Func<Task<bool>>? shouldGiveUp = null)
    {
        string? state = null;
        await driver.WaitUntil(async () =>
        {
            var isLastPoll = shouldGiveUp is not null && await shouldGiveUp();
            state = await GetState(step);
            return state is "ready" or "invalid" || isLastPoll;
        });
        return state switch
        {
            "ready" => null,
            "invalid" => PageStep.QueryAdvice,
            _ => NotFoundMessage,
        };
    }

    public async Task Click(PageStep step)
    {
        if (await driver.Evaluate<decimal[]>(ClickScript, ScriptArguments(step)) is [var x, var y])
            await driver.Await(driver.Page.Mouse.ClickAsync(x, y));
    }

    /// <summary>Replaces what the field holds.</summary>
    public async Task Type(PageStep step)
    {
        await driver.Evaluate<object>(FocusScript, ScriptArguments(step));
        var keyboard = driver.Page.Keyboard;
        await driver.Await(
            step.Text is { Length: > 0 } text ? keyboard.TypeAsync(text) : keyboard.PressAsync("Delete")
        );
    }

    /// <summary>False if the option does not appear in time.</summary>
    public Task<bool> Select(PageStep step) =>
        driver.WaitUntil(() => driver.Evaluate<bool>(SelectScript, ScriptArguments(step)));

    private static object?[] ScriptArguments(PageStep step) =>
        [Query.Any(step.Query!).Text, Query.Any(step.Query!) is XPathQuery, step.Text];

    private Task<string?> GetState(PageStep step) => driver.Evaluate<string>(StateScript, ScriptArguments(step));
}
