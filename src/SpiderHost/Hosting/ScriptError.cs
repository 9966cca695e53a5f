using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace SpiderHost.Hosting;

/// <summary>Describes an exception by the user's own lines, without the host's frames.</summary>
internal static class ScriptError
{
    private const int MaxFrames = 20;

    // The compiler adds this to each async iterator, so its frame is none of the user's lines.
    private const string IteratorResultMethod =
        "System.Threading.Tasks.Sources.IValueTaskSource<System.Boolean>.GetResult";

    /// <summary>
    /// The message, then a line for each frame of the user's code, then likewise for the exceptions behind it.
    /// </summary>
    public static string Describe(Exception error)
    {
        var lines = new List<string>();
        for (
            var cause = Unwrap(error);
            cause is not null;
            cause = cause is FetchException or UsageException ? null : cause.InnerException
        )
        {
            lines.Add((lines.Count == 0 ? "" : "  caused by ") + Headline(cause));
            lines.AddRange(
                UserFrames(cause)
                    .Select(frame =>
                        $"  at {MethodOf(frame)}{(LocationOf(frame, cause) is { } place ? $" in {place}" : "")}"
                    )
            );
        }
        return string.Join('\n', lines);
    }

    /// <summary>
    /// The exception's type and where it was thrown, by which failures with the same cause are grouped.
    /// </summary>
    public static string Cause(Exception error)
    {
        error = Unwrap(error);
        var what = error is UsageException ? "script error" : error.GetType().Name;
        return
            UserFrames(error).Select(frame => LocationOf(frame, error)).FirstOrDefault(place => place is not null)
                is { } place
            ? $"{what} at {place}"
            : what;
    }

    public static string Headline(Exception error) =>
        error switch
        {
            UsageException or QueryException => error.Message,
            MissingMemberException or TypeLoadException =>
                $"{error.Message} A plugin was built against another version of SpiderHost or of a library.",
            _ => $"{error.GetType().Name}: {error.Message}",
        };

    private static Exception Unwrap(Exception error) =>
        error is TargetInvocationException or TypeInitializationException or AggregateException
        && error.InnerException is { } inner
            ? Unwrap(inner)
            : error;

    private static IEnumerable<StackFrame> UserFrames(Exception error)
    {
        var frames = new StackTrace(error, fNeedFileInfo: true).GetFrames().Where(IsUserCode);
        return frames.DistinctBy(frame => LocationOf(frame) ?? MethodOf(frame)).Take(MaxFrames);
    }

    // Scripts and plugins are the code that is loaded outside the host's own context.
    private static bool IsUserCode(StackFrame frame) =>
        frame.GetMethod() is { DeclaringType: { } type, Name: not IteratorResultMethod }
        && AssemblyLoadContext.GetLoadContext(type.Assembly) != AssemblyLoadContext.Default;

    private static string? LocationOf(StackFrame frame, Exception? error = null)
    {
        if (frame.GetFileName() is not { } file || frame.GetFileLineNumber() is not (> 0 and var line))
            return null;
        if (error is QueryException query)
            line = QueryLines.Find(query, file, line);
        return $"{Path.GetFileName(file)}:line {line}";
    }

    // The compiler moves an async method or a lambda into a class or method named like <Parse>d__3.
    private static string MethodOf(StackFrame frame)
    {
        var method = frame.GetMethod()!;
        var (type, name) = (method.DeclaringType!, method.Name);
        for (; type.Name.StartsWith('<') && type.DeclaringType is not null; type = type.DeclaringType)
            name = name.StartsWith('<') || type.Name.StartsWith("<>", StringComparison.Ordinal) ? name : type.Name;
        name = name.StartsWith('<') ? name.TrimStart('<').Split('>')[0] : name;
        if (!type.Name.Contains('#'))
            return $"{type.Name}.{name.Replace("get_", "").TrimStart('.')}";

        // A script's top level is compiled into a class named Submission#0.
        return name is "Initialize" or "Factory" or ".cctor" ? "the top level" : name;
    }
}
