using SpiderHost.Trees;

namespace SpiderHost.Engine.Spiders;

/// <summary>
/// Parses a page before the spider's code gets it, because that code runs on one thread and parsing need not.
/// </summary>
internal static class ResponseParser
{
    public static void Parse(Response response)
    {
        try
        {
            if (response.IsMarkup)
                _ = response.Tree;
        }
        catch (PageTooComplexException error)
        {
            throw ToFailure(error, response.Request);
        }
    }

    public static FetchException ToFailure(PageTooComplexException error, Request request) =>
        new(new Failure(FailureKind.TooLarge, error.Message, request));
}
