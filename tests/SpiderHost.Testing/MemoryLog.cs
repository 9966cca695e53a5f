using System.Collections.Concurrent;
using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace SpiderHost.Testing;

public sealed class MemoryLog : ILogEventSink
{
    private readonly ConcurrentQueue<string> _lines = new();
    private readonly MessageTemplateTextFormatter _format = new(
        "{Level:u3} {Message:lj}",
        CultureInfo.InvariantCulture
    );

    public MemoryLog() => Logger = new LoggerConfiguration().MinimumLevel.Debug().WriteTo.Sink(this).CreateLogger();

    public ILogger Logger { get; }

    public void Emit(LogEvent logEvent)
    {
        using var line = new StringWriter();
        _format.Format(logEvent, line);
        _lines.Enqueue(line.ToString());
    }

    public override string ToString() => string.Join('\n', _lines);
}
