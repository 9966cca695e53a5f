using SpiderHost.Engine.Jobs;

namespace SpiderHost.Engine.Outputs;

/// <summary>One output of a job. It is given stored items in order, and remembers how far it got.</summary>
internal interface IItemWriter
{
    /// <summary>The id of the last item that it holds.</summary>
    long Position { get; }

    void Write(IReadOnlyList<StoredItem> items);

    /// <summary>Called when a run ends. A run that is not sound leaves an old file alone if it had nothing to put there.</summary>
    void Complete(bool isSound);
}
