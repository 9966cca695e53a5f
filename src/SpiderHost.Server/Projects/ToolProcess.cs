using System.Text;
using SpiderHost.Server.Configuration;
using SpiderHost.Text;

namespace SpiderHost.Server.Projects;

/// <summary>Runs spiderhost as a child process, for a command that answers with one line of JSON.</summary>
internal static class ToolProcess
{
    /// <summary>
    /// Gives the last line of standard output, and the start of standard error for when that is no answer.
    /// </summary>
    /// <exception cref="TimeoutException">The process took too long, and was killed.</exception>
    public static async Task<(string Answer, string Errors)> Run(
        ServerOptions options,
        string[] arguments,
        string input,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        using var process = options.StartTool(arguments);
        var output = new StreamReader(process.StandardOutput.BaseStream).ReadToEndAsync(CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            await Task.WhenAll(
                    Send(process.StandardInput.BaseStream, input),
                    output,
                    errors,
                    process.WaitForExitAsync(CancellationToken.None)
                )
                .WaitAsync(timeout, options.Clock, cancellation);
            return ((await output).TrimEnd().Split('\n')[^1], Spelling.Shorten((await errors).Trim(), 500));
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    // A process that has died takes no input, and its standard error says why.
    private static async Task Send(Stream pipe, string input)
    {
        await using (pipe)
            await pipe.WriteAsync(Encoding.UTF8.GetBytes(input))
                .AsTask()
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
