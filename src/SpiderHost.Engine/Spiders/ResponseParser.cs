using SpiderHost.Trees;

namespace SpiderHost.Engine.Spiders;

/// <summary>Decodes and parses a page before its callback, where all cores can share the work.</summary>
internal static class ResponseParser
{
    public static Response Prepare(Response response)
    {
        try
        {
            if (response.IsMarkup)
                _ = response.Tree;
            return response;
        }
        catch (PageTooComplexException error)
        {
            throw new FetchException(new Failure(FailureKind.TooLarge, error.Message, response.Request));
        }
    }
}
