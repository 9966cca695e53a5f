using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SpiderHost.Testing;

public static class Wait
{
    /// <summary>Only a hang takes this long. It is never what a test measures.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);

    /// <summary>Waits for something that another thread or process will do.</summary>
    public static async Task Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(5))
        {
            if (waited.Elapsed > Deadline)
                throw new TimeoutException($"Never true: {text}");
        }
    }
}
