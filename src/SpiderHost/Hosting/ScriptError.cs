using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace SpiderHost.Hosting;

/// <summary>Describes an exception by the user's own lines, without the host's frames.</summary>
internal static class ScriptError
{
    private const int MaxFrames = 20;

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
                    .Select(frame => $"  at {MethodOf(frame)}{(PlaceOf(frame) is { } place ? $" in {place}" : "")}")
            );
        }
        return string.Join('\n', lines);
    }

    /// <summary>
    /// The exception's type and where it was thrown, which is the same for every page that it spoils.
    /// </summary>
    public static string Cause(Exception error)
    {
        error = Unwrap(error);
        var what = error is UsageException ? "script error" : error.GetType().Name;
        return UserFrames(error).Select(PlaceOf).FirstOrDefault(place => place is not null) is { } place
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

    // Scripts and plugins are the code that is loaded outside the host's own context.
    private static IEnumerable<StackFrame> UserFrames(Exception error) =>
        new StackTrace(error, fNeedFileInfo: true)
            .GetFrames()
            .Where(frame =>
                frame.GetMethod()
                    is
                {
                    DeclaringType: { } type,
                    Name: not "System.Threading.Tasks.Sources.IValueTaskSource<System.Boolean>.GetResult"
                }
                && AssemblyLoadContext.GetLoadContext(type.Assembly) != AssemblyLoadContext.Default
            )
            .DistinctBy(frame => PlaceOf(frame) ?? MethodOf(frame))
            .Take(MaxFrames);

    private static string? PlaceOf(StackFrame frame) =>
        frame.GetFileName() is { } file && frame.GetFileLineNumber() > 0
            ? $"{Path.GetFileName(file)}:line {frame.GetFileLineNumber()}"
            : null;

    // The compiler moves an async method or a lambda into a class or method named like <Parse>d__3.
    private static string MethodOf(StackFrame frame)
    {
        var method = frame.GetMethod()!;
        var (type, name) = (method.DeclaringType!, method.Name);
        for (; type.Name.StartsWith('<') && type.DeclaringType is not null; type = type.DeclaringType)
            name = name.StartsWith('<') || type.Name.StartsWith("<>", StringComparison.Ordinal) ? name : type.Name;
        name = name.StartsWith('<') ? name.TrimStart('<').Split('>')[0] : name;
        return !type.Name.Contains('#') ? $"{type.Name}.{name.Replace("get_", "").TrimStart('.')}"
            : name is "Initialize" or "Factory" or ".cctor" ? "the top level"
            : name;
    }
}
