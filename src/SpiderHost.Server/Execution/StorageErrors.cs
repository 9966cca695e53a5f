using System.Data.Common;
using SpiderHost.Server.Configuration;

namespace SpiderHost.Server.Execution;

/// <summary>Keeps the server up when its disk is full, since people will look there to see what is wrong.</summary>
internal static class StorageErrors
{
    public static void CatchAndLog(ServerOptions options, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or DbException)
        {
            options.Log.Error("The server cannot write to {Folder}: {Problem}", options.Folder, error.Message);
        }
    }
}
