using System.Text.Json;
using System.Text.Json.Nodes;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Projects;

/// <summary>
/// Runs each authoring task in a child process, since it parses strangers' pages and runs spiders' code.
/// </summary>
internal sealed class AuthoringRunner(ServerOptions options)
{
    private const int MaxAtOnce = 4;

    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(5);

    private int _running;

    public async Task<JsonObject> Run(AuthoringTask task, string spidersFolder, CancellationToken cancellation)
    {
        try
        {
            if (Interlocked.Increment(ref _running) > MaxAtOnce)
                throw new UsageException(
                    $"{MaxAtOnce} spiders are being written or repaired already. Try again in a moment."
                );
            var (answer, errors) = await ToolProcess.Run(
                options,
                [AuthoringTask.Command, "--spiders", spidersFolder],
                JsonSerializer.Serialize(task, ServerJson.Options),
                Timeout,
                cancellation
            );
            if (answer is not ['{', .., '}'])
                throw new UsageException($"The process ended with no answer. {errors}");
            var reply = JsonNode.Parse(answer)!.AsObject();
            return (string?)reply["error"] is { } refusal ? throw new UsageException(refusal) : reply;
        }
        catch (TimeoutException)
        {
            throw new UsageException(
                $"It took over {Timeout.TotalMinutes} minutes, and was stopped. The command line has no such limit."
            );
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }
}
