using System.Globalization;
using System.Text.RegularExpressions;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Reporting;

/// <summary>
/// The console: the log, the progress line and the summary go to standard error, and results to standard output.
/// </summary>
internal sealed partial class Terminal : ILogEventSink
{
    private readonly LoggingLevelSwitch _level = new();
    private readonly MessageTemplateTextFormatter _message = new("{Message:lj}", CultureInfo.InvariantCulture);
    private LogFile? _file;

    public Terminal() =>
        Log = new LoggerConfiguration().MinimumLevel.ControlledBy(_level).WriteTo.Sink(this).CreateLogger();

    public ILogger Log { get; }

    public Secrets Secrets { get; } = Secrets.FromEnvironment();

    /// <summary>Where lines go. The progress line takes this over while it shows, to keep itself below them.</summary>
    public Action<string> Write { get; set; } = line => Console.Error.WriteLine(line);

    public bool WritesJson { get; private set; }

    /// <summary>
    /// Whether the LogFile setting applies. False in a server's job, whose standard error is its log file.
    /// </summary>
    public bool UsesLogFile { get; set; } = true;

    public void SetLevel(LogLevel level) => _level.MinimumLevel = LogEventLevel.Debug + (int)level;

    public void Apply(Settings settings)
    {
        SetLevel(settings.LogLevel);
        WritesJson = settings.LogJson;
        _file = UsesLogFile && settings.LogFile is { Length: > 0 } path ? new LogFile(path) : null;
    }

    /// <summary>
    /// For what the user must see, such as the summary. It goes to standard error even if the log does not.
    /// </summary>
    public void WriteLine(string text, Item? details = null) => WriteMessage(LogEventLevel.Information, text, details);

    public void WriteError(string text) => WriteMessage(LogEventLevel.Error, text, null);

    /// <summary>Writes a command's result to standard output.</summary>
    public void Print(string text) => Console.Out.WriteLine(Clean(text));

    public void Emit(LogEvent logEvent)
    {
        using var message = new StringWriter(CultureInfo.InvariantCulture);
        _message.Format(logEvent, message);
        var (file, time) = (_file, logEvent.Timestamp);
        var line = WritesJson
            ? JsonLog.Line(logEvent.Level, $"{message}", Secrets, JsonLog.DetailsOf(logEvent))
            : Clean(
                $"{(file is null ? "" : $"{time:yyyy-MM-dd} ")}{time:HH:mm:ss} {ShortName(logEvent.Level)} {message}"
                    + (logEvent.Exception is { } error ? $"\n{ScriptError.Describe(error)}" : "")
            );
        if (file?.TryAppend(line) != true)
            Write(line);
    }

    private static string ShortName(LogEventLevel level) => "VRBDBGINFWRNERRFTL".Substring(3 * (int)level, 3);

    [GeneratedRegex(@"[\p{Cc}-[\t\n]]")]
    private static partial Regex ControlCharacters();

    private void WriteMessage(LogEventLevel level, string text, Item? details)
    {
        var line = WritesJson ? JsonLog.Line(level, text, Secrets, details ?? []) : Clean(text);
        _file?.TryAppend(line);
        Write(line);
    }

    // A page's text must not be able to send commands to the terminal.
    private string Clean(string text) =>
        ControlCharacters().Replace(Secrets.Hide(text.Replace("\r\n", "\n")), "\uFFFD");
}
