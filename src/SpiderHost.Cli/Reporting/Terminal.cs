using System.Globalization;
using System.Text.RegularExpressions;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Reporting;

/// <summary>Standard error, where the log, the progress line and the summary take turns, and what commands print.</summary>
internal sealed partial class Terminal : ILogEventSink
{
    private readonly LoggingLevelSwitch _level = new();
    private readonly MessageTemplateTextFormatter _format = new(
        "{Timestamp:HH:mm:ss} {Level:u3} {Message:lj}",
        CultureInfo.InvariantCulture
    );

    public Terminal() => Log = new LoggerConfiguration().MinimumLevel.ControlledBy(_level).WriteTo.Sink(this).CreateLogger();

    public ILogger Log { get; }

    public Secrets Secrets { get; } = Secrets.FromEnvironment();

    /// <summary>Where lines go. The progress line takes this over while it shows, to keep itself below them.</summary>
    public Action<string> Write { get; set; } = Console.Error.WriteLine;

    public void SetLevel(LogLevel level) => _level.MinimumLevel = LogEventLevel.Debug + (int)level;

    public void WriteLine(string text) => Write(Clean(text));

    /// <summary>Writes a command's result to standard output.</summary>
    public void Print(string text) => Console.Out.WriteLine(Clean(text));

    public void Emit(LogEvent logEvent)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        _format.Format(logEvent, line);
        WriteLine(logEvent.Exception is { } error ? $"{line}\n{ScriptError.Describe(error)}" : line.ToString());
    }

    // A page's text must not be able to send commands to the terminal.
    private string Clean(string text) => ControlCharacters().Replace(Secrets.Hide(text.Replace("\r\n", "\n")), "\uFFFD");

    [GeneratedRegex(@"[\p{Cc}-[\t\n]]")]
    private static partial Regex ControlCharacters();
}
