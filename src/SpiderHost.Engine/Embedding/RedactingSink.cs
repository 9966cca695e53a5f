using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Embedding;

/// <summary>Hands a crawl's log to a program's own logger, with the secrets taken out.</summary>
internal sealed class RedactingSink(ILogger log, Secrets secrets) : ILogEventSink
{
    public void Emit(LogEvent logEvent)
    {
        if (!log.IsEnabled(logEvent.Level))
            return;
        var template = logEvent.MessageTemplate.Text;
        var error = logEvent.Exception;
        log.Write(
            new LogEvent(
                logEvent.Timestamp,
                logEvent.Level,
                error is null || !HasSecret($"{error}") ? error : new CrawlException(secrets.Hide($"{error}")),
                HasSecret(template)
                    ? new Serilog.Parsing.MessageTemplateParser().Parse(secrets.Hide(template))
                    : logEvent.MessageTemplate,
                logEvent.Properties.Select(each => new LogEventProperty(each.Key, Hidden(each.Value)))
            )
        );
    }

    private bool HasSecret(string text) => secrets.Hide(text) != text;

    private LogEventPropertyValue Hidden(LogEventPropertyValue value) =>
        value.ToString("l", CultureInfo.InvariantCulture) is var text && HasSecret(text)
            ? new ScalarValue(secrets.Hide(text))
            : value;
}
