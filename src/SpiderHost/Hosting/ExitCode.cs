namespace SpiderHost.Hosting;

internal enum ExitCode
{
    Finished = 0,
    NotToBeTrusted = 1,
    CouldNotStart = 2,
    Interrupted = 130,
}

internal static class ExitCodes
{
    public static ExitCode OrWorse(this ExitCode one, ExitCode other) => one > other ? one : other;
}
