namespace SpiderHost.Engine.Spiders;

/// <summary>
/// Runs a spider's code one piece at a time. Each await in it comes back here, so scripts need no locks.
/// </summary>
internal sealed class CallbackScheduler
{
    private readonly TaskScheduler _oneAtATime = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

    /// <summary>The outer task ends when the work first has to wait, and the inner one when it is done.</summary>
    public Task<TTask> Start<TTask>(Settings settings, Func<TTask> work)
        where TTask : Task =>
        Task.Factory.StartNew(
            () =>
            {
                PageActivity.EnterSpiderCode();
                return work();
            },
            CancellationToken.None,
            TaskCreationOptions.DenyChildAttach | TaskCreationOptions.RunContinuationsAsynchronously,
            settings.ParallelCallbacks ? TaskScheduler.Default : _oneAtATime
        );
}
