using System.Data.Common;
using Serilog;
using SpiderHost.Cli.Projects;
using SpiderHost.Engine.Connections;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;
using SpiderHost.Server.Storage;

namespace SpiderHost.Cli.Serving;

/// <summary>Gives the server what it needs from the engine, so that neither project references the other.</summary>
internal sealed class EngineAdapter(Secrets secrets, ILogger log) : ICrawlEngine
{
    public IReadOnlyList<string> ExportFormats => OutputTarget.FileFormats;

    public bool IsQueueUrl(string argument) => QueueUrl.IsOne(argument);

    public IEnumerable<string> ListJobFolders() => JobList.All();

    public bool StoreExists(string folder) => SqliteJobView.Exists(folder);

    public bool IsStoreInUse(string folder) => SqliteJobView.IsOpenElsewhere(folder);

    public IJobStoreView? TryOpenStore(string folder)
    {
        try
        {
            return new JobViewAdapter(SqliteJobView.Open(folder), secrets, log);
        }
        catch (Exception error) when (error is UsageException or IOException or DbException)
        {
            return null;
        }
    }
}
