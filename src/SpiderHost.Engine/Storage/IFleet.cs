namespace SpiderHost.Engine.Storage;

/// <summary>
/// The processes that share a job, as one of them sees them. What a dead worker held is freed when its lease runs out.
/// </summary>
internal interface IFleet
{
    /// <summary>
    /// Joins the fleet, and gives the record of its run. The first worker's proposal becomes that record.
    /// </summary>
    Item Join(Item proposedRun);

    /// <summary>True if this worker is the leader for the named duty, or has just become it.</summary>
    bool TryLead(string duty);

    void Resign(string duty);

    /// <summary>
    /// Waits until the fleet's pace lets a request go to a host. Call the result afterwards, with how long all workers
    /// are to pause that host.
    /// </summary>
    Task<Func<TimeSpan, Task>> TakeTurn(string host, TimeSpan delay, int concurrency, CancellationToken cancellation);
}
