namespace SpiderHost.Browser.Utilities;

internal static class TaskErrorExtensions
{
    /// <summary>Waits for a task and discards its exception, as for a call to a page that may have closed.</summary>
    public static async Task IgnoreErrors(this Task task) =>
        await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
