namespace SpiderHost;

/// <summary>A CSS, XPath, JSONPath or regular-expression query is malformed. The message quotes it.</summary>
public sealed class QueryException : Exception
{
    internal QueryException(string message)
        : base(message) { }
}
