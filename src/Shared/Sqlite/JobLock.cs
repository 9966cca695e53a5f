using SpiderHost.Hosting;

namespace SpiderHost.Shared.Sqlite;

/// <summary>
/// A lock on a file in the job's folder, which the operating system releases however the process ends.
/// </summary>
internal static class JobLock
{
    public const string FileName = "job.lock";

    // IsTaken holds the lock for an instant, so taking it is retried.
    private const int MaxAttempts = 4;

    public static FileStream Take(string folder)
    {
        var path = Path.Combine(folder, FileName);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                PrivateFolder.Create(folder);
                var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);

                // The file's date tells which job ran last.
                File.SetLastWriteTimeUtc(file.SafeFileHandle, TimeProvider.System.GetUtcNow().UtcDateTime);
                return file;
            }
            catch (IOException) when (File.Exists(path) && attempt < MaxAttempts)
            {
                Thread.Sleep(25);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new UsageException(
                    error is IOException && File.Exists(path)
                        ? $"The job {folder} is open in another process. "
                            + "Wait for that one to end, or choose another folder with --job."
                        : $"The folder {folder} cannot be written: {error.Message} "
                            + (DataFolder.Holds(folder) ? DataFolder.Advice : "Choose another with --job.")
                );
            }
        }
    }

    public static bool IsTaken(string folder)
    {
        try
        {
            new FileStream(
                Path.Combine(folder, FileName),
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite
            ).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }
}
