using Serilog.Events;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Reporting;

/// <summary>
/// The log's lines as JSON. Secrets are hidden in each text before it is escaped, which might disguise them.
/// </summary>
internal static class JsonLog
{
    public static string Line(
        LogEventLevel level,
        string message,
        Secrets secrets,
        IEnumerable<KeyValuePair<string, object?>> details
    )
    {
        var line = new Item
        {
            ["time"] = TimeProvider.System.GetLocalNow(),
            ["level"] = $"{level}",
            ["message"] = secrets.Hide(message),
        };
        foreach (var (name, value) in details.Where(detail => !line.ContainsKey(detail.Key)))
            line[name] = value is string text ? secrets.Hide(text) : value;
        return secrets.Hide(line.ToString());
    }

    public static IEnumerable<KeyValuePair<string, object?>> DetailsOf(LogEvent logEvent)
    {
        if (logEvent.Exception is { } error)
            yield return new("exception", ScriptError.Describe(error));
        foreach (var (name, value) in logEvent.Properties)
        {
            yield return new(
                name,
                value switch
                {
                    ScalarValue { Value: null or string or bool or int or long or decimal } plain => plain.Value,
                    ScalarValue { Value: double number } when Math.Abs(number) < 1e18 => number,
                    _ => value.ToString("l", System.Globalization.CultureInfo.InvariantCulture),
                }
            );
        }
    }
}
