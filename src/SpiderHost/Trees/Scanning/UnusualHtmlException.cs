namespace SpiderHost.Trees.Scanning;

/// <summary>The page holds something that only AngleSharp's parser reads.</summary>
internal sealed class UnusualHtmlException(string what) : Exception(what);
