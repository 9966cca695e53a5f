namespace SpiderHost.Engine.History;

internal static class HistoryErrors
{
    public static UsageException Unreadable(string path) =>
        new($"{path} was written by a newer SpiderHost, or is damaged. Upgrade, or delete its folder to start afresh.");
}
