namespace SpiderHost.Engine.Connections;

/// <summary>An output cannot take some item, though it may well take others.</summary>
internal sealed class RefusedException(string reason) : IOException(reason);
