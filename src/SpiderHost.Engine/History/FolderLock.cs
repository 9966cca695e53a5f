using System.Diagnostics;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.History;

/// <summary>Lets one process at a time change a folder of history. Holders are quick, so the others wait.</summary>
internal static class FolderLock
{
    private static readonly TimeSpan MaxWait = TimeSpan.FromMinutes(10);

    public static IDisposable Take(string folder)
    {
        var path = Path.Combine(PrivateFolder.Create(folder), "lock");
        for (var started = Stopwatch.GetTimestamp(); ; Thread.Sleep(20))
        {
            try
            {
                return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path) && Stopwatch.GetElapsedTime(started) < MaxWait)
            {
                // Another process has it.
            }
        }
    }
}
