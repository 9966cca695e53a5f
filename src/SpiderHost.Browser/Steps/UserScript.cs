using System.Text.Json;
using System.Text.RegularExpressions;
using PuppeteerSharp;
using SpiderHost.Browser.Pages;
using SpiderHost.Items;

namespace SpiderHost.Browser.Steps;

/// <summary>
/// Runs the JavaScript of a step, whether it is written as statements, as a function or as a function's body.
/// </summary>
internal static partial class UserScript
{
    public static async Task<object?> Run(PageDriver driver, string script)
    {
        try
        {
            return await EvaluateExpression(
                driver,
                FunctionStart().IsMatch(script) ? $"({script.TrimEnd().TrimEnd(';')}\n)()" : script
            );
        }
        catch (EvaluationFailedException error) when (NeedsFunction().IsMatch(error.Message))
        {
            // It did not compile, so none of it has run.
            return await EvaluateExpression(driver, $"(async () => {{ {script}\n}})()");
        }
    }

    private static async Task<object?> EvaluateExpression(PageDriver driver, string script)
    {
        try
        {
            return await driver.Await(driver.Page.EvaluateExpressionAsync<JsonElement?>(script)) is { } value
                ? PlainJson.Parse(value.GetRawText())
                : null;
        }
        catch (PuppeteerException error)
            when (error.Message.Contains("context was destroyed") || error.Message.Contains("navigat"))
        {
            return null;
        }
    }

    [GeneratedRegex(@"\A\s*(async\s*)?(function\s*\(|(\([^()]*\)|\w+)\s*=>)")]
    private static partial Regex FunctionStart();

    [GeneratedRegex("SyntaxError: (Illegal return statement|await is only valid)")]
    private static partial Regex NeedsFunction();
}
