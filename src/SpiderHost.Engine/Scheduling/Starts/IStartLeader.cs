namespace SpiderHost.Engine.Scheduling.Starts;

/// <summary>Picks the one process of a job that reads the start requests.</summary>
internal interface IStartLeader
{
    /// <summary>True once another process is known to have stored them all.</summary>
    bool IsCompleteElsewhere { get; }

    /// <summary>True if this process is to read them now.</summary>
    bool TryLead();

    void MarkComplete();
}
