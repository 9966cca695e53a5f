namespace SpiderHost.Loading.Json;

/// <summary>
/// Makes a <see cref="PageStep"/> from an object whose one key names it, such as { "click": "#more" }.
/// </summary>
internal static class JsonSteps
{
    private static readonly string[] Details = ["text", "option", "maxTimes"];

    public static PageStep Read(JsonSource json, Placeholders placeholders)
    {
        var keys = SpiderSchema.KeysOf("step");
        var kinds = keys.Except(Details).ToList();
        if (kinds.FindAll(key => json.WithKeys(keys)[key] is not null) is not [var kind])
            throw json.Error($"a step needs exactly one of {string.Join(", ", kinds)}.");
        string Text(string key) => placeholders.Fill((json[key] ?? throw json.Error($"{kind} needs its {key}.")).Text);
        var times = json["maxTimes"]?.Integer ?? PageStep.DefaultMaxTimes;
        return kind switch
        {
            "click" => PageStep.Click(Text(kind)),
            "type" => PageStep.Type(Text(kind), Text("text")),
            "select" => PageStep.Select(Text(kind), Text("option")),
            "press" => PageStep.Press(Text(kind)),
            "scrollToEnd" => PageStep.ScrollToEnd(times),
            "clickUntilGone" => PageStep.ClickUntilGone(Text(kind), times),

            // Braces belong to the script, and an argument must not become code.
            "run" => PageStep.Run(json[kind]!.Text),
            "screenshot" => PageStep.Screenshot(
                json[kind]!.Content is true ? null : placeholders.Fill(json[kind]!.Text.Replace("{hash}", "{{hash}}"))
            ),
            "waitFor" => PageStep.WaitFor(Text(kind)),
            "waitForQuiet" => PageStep.WaitForQuiet(),
            _ => PageStep.Wait(
                (double)(json[kind]!.Content as decimal? ?? throw json.Error("wait takes a number of seconds."))
            ),
        };
    }
}
