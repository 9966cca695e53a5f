using System.Diagnostics;
using System.Net;
using Serilog;
using SpiderHost.Hosting;
using SpiderHost.Loading.Json;

namespace SpiderHost.Server.Configuration;

/// <summary>What the server is started with.</summary>
/// <param name="Folder">Where it keeps its queue, jobs and uploads.</param>
/// <param name="SpidersFolder">The default project.</param>
/// <param name="Tool">The program and first arguments that run spiderhost.</param>
/// <param name="ReadProjectFile">Gives spiderhost.json as it is now, and throws if no job could start with it.</param>
/// <param name="Secrets">The environment and .env.</param>
/// <param name="Log">The server's own log.</param>
internal sealed record ServerOptions(
    string Folder,
    string SpidersFolder,
    IReadOnlyList<string> Tool,
    Func<JsonSource?> ReadProjectFile,
    Secrets Secrets,
    ILogger Log
)
{
    public const string UserVariable = "SPIDERHOST_USERNAME";
    public const string PasswordVariable = "SPIDERHOST_PASSWORD";
    public const string ReadTokenVariable = "SPIDERHOST_READ_TOKEN";

    public static IReadOnlyList<string> SecretVariables { get; } = [UserVariable, PasswordVariable, ReadTokenVariable];

    public IPAddress Bind { get; init; } = IPAddress.Loopback;

    public int Port { get; init; }

    public int? MaxJobs { get; init; }

    public int? MaxJobsPerSpider { get; init; }

    /// <summary>Whether running jobs pick up changes to their spiders.</summary>
    public bool Reloads { get; init; } = true;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Starts spiderhost as a child process, without the server's login in its environment.</summary>
    public Process StartTool(params string[] arguments)
    {
        var start = new ProcessStartInfo(Tool[0], [.. Tool.Skip(1), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in SecretVariables)
        {
            start.Environment.Remove(name);
            start.Environment.Remove(name + Secrets.FileSuffix);
        }
        return Process.Start(start)!;
    }
}
