namespace SpiderHost.Engine.Runtime;

/// <summary>Keeps pages in order, where a thread that is held up between two steps could be overtaken.</summary>
internal static class Handover
{
    /// <summary>
    /// Gives a step's result to whatever awaits it, and lets the next page in once that has ended or waits again.
    /// </summary>
    public static Task<T> Before<T>(Action letNextIn, Task<T> step)
    {
        var result = new TaskCompletionSource<T>();
        step.ContinueWith(
            ended =>
            {
                result.SetFromTask(ended);
                letNextIn();
            },
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );
        return result.Task;
    }
}
