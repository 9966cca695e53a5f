namespace SpiderHost.Testing;

/// <summary>
/// A clock that always shows one date, but whose timers run. On a stopped clock, a retry after a real server's hiccup
/// would wait for ever.
/// </summary>
public sealed class FixedDate(DateTimeOffset date) : TimeProvider
{
    public override DateTimeOffset GetUtcNow() => date;
}
