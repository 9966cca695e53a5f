using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Outputs.Files;
using SpiderHost.Engine.Outputs.Markdown;
using SpiderHost.Engine.Outputs.Objects;
using SpiderHost.Engine.Outputs.Sql;
using SpiderHost.Engine.Runtime;

namespace SpiderHost.Engine.Outputs.Feeds;

/// <summary>Chooses the writer for a target.</summary>
internal static class OutputWriters
{
    /// <summary>Throws <see cref="UsageException"/> if the target cannot be written.</summary>
    public static ItemWriter Open(OutputTarget target, OutputContext context) =>
        ItemWriter.WithUserErrors(target, () => Create(target, context));

    private static ItemWriter Create(OutputTarget target, OutputContext context) =>
        target switch
        {
            { KeepsHistory: true } when !CanKeepHistory(target) => throw new UsageException(
                $"{target} cannot keep a history. That takes a table that is added to by key, "
                    + "as in -o 'shop.sqlite?key=sku&history=true'."
            ),
            { IsBuiltIn: false } => new CustomOutputWriter(target, context),
            { IsInBucket: true } => new ObjectWriter(target, context, Create),
            { IsFilePerItem: true } => new MarkdownFilesWriter(target, context),
            { IsQueue: true } => new QueueWriter(target, context),
            { IsUrl: true } or { Format: "sqlite" } => new DatabaseWriter(target, context),
            { IsStandardOutput: true } => new StandardOutputWriter(target, context),
            _ when FilePaths.IsDevice(target.Path) => new StandardOutputWriter(target, context),
            _ => FileWriters.OpenLocked(target, context),
        };

    private static bool CanKeepHistory(OutputTarget target) =>
        target is { IsBuiltIn: true, IsQueue: false, IsInBucket: false, Replaces: false, TakesChanges: false }
        && (target.IsUrl || target.Format == "sqlite")
        && target.Option("key").Length > 0;
}
