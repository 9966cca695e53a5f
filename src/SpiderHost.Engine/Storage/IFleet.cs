namespace SpiderHost.Engine.Storage;

/// <summary>
/// The other processes that run a job, as one of them sees them. Whatever a dead one held is free again after its
/// lease.
/// </summary>
internal interface IFleet
{
    /// <summary>Raised for a shared record that any worker has written, with null if it was deleted.</summary>
    event Action<string, Item?>? RecordChanged;

    /// <summary>
    /// Joins the others, and gives the run that they agreed on. With none there, the proposal begins a new one.
    /// </summary>
    Item AgreeOnRun(Item proposal);

    /// <summary>Learns what the others have done, if that has not happened lately.</summary>
    void KeepUp();

    /// <summary>True if this worker has the named duty, or has just been given it.</summary>
    bool TryLead(string duty);

    void Resign(string duty);

    /// <summary>
    /// Waits until the fleet's pace lets a request go to a host. Its result ends the turn, with a pause for all or
    /// none.
    /// </summary>
    Task<Func<TimeSpan, Task>> TakeTurn(string host, TimeSpan delay, int concurrency, CancellationToken cancellation);
}
