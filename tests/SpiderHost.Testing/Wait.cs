using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SpiderHost.Testing;

public static class Wait
{
    /// <summary>Only a hang takes this long. It is never what a test measures.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);

    /// <summary>Waits for something that another thread or process will do.</summary>
    public static Task Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        Poll(() => Task.FromResult(condition()), 5, text);

    /// <summary>For a condition that costs a call to a server, and so is asked less often.</summary>
    public static Task Until(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string text = ""
    ) => Poll(condition, 50, text);

    private static async Task Poll(Func<Task<bool>> condition, int milliseconds, string text)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(milliseconds))
        {
            if (waited.Elapsed > Deadline)
                throw new TimeoutException($"Never true: {text}");
        }
    }
}
