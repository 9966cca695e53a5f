using SpiderHost.Trees;

namespace SpiderHost.Inference;

/// <summary>Downloads the few pages that inference may read.</summary>
/// <param name="download">Downloads a page as a spider would.</param>
/// <param name="first">The first page, if it has been read already.</param>
internal sealed class PageReader(Func<Request, Task<Response>> download, Response? first = null)
{
    public const int MaxPages = 10;

    private int _requests = first is null ? 0 : 1;

    /// <summary>The requests that gave a page.</summary>
    public List<Request> Answered { get; } = first is null ? [] : [first.Request];
    public int PagesRead => Answered.Count;
    public int Left => MaxPages - _requests;

    /// <summary>Why the latest request gave no page.</summary>
    public string Problem { get; private set; } = "";

    /// <summary>The status of the latest reply, or 0 if there was none.</summary>
    public int Status { get; private set; }

    /// <summary>A copy of a page on which trying queries leaves no trace in the crawl's summary.</summary>
    public static Response Quiet(Response page)
    {
        var copy = page.For(page.Request);
        (copy.Diagnostics, copy.Queries) = (null, null);
        return copy;
    }

    /// <summary>Null unless the page is beyond the parser's limits.</summary>
    public static string? WhyUnreadable(Response page)
    {
        try
        {
            _ = page.IsMarkup ? page.Tree : null;
            return null;
        }
        catch (PageTooComplexException error)
        {
            return error.Message;
        }
    }

    /// <summary>Null if it fails, or if no more pages may be read.</summary>
    public async Task<Response?> Read(Request request)
    {
        (Problem, Status) = ($"{MaxPages} pages have been read", 0);
        if (Left == 0)
            return null;
        _requests++;
        try
        {
            var page = await download(request);
            (Problem, Status) = ($"HTTP {page.Status}", page.Status);
            if (page.Status is < 200 or >= 300)
                return null;
            if (WhyUnreadable(page) is { } problem)
            {
                Problem = problem;
                return null;
            }
            Answered.Add(request);
            return Quiet(page);
        }
        catch (FetchException error)
        {
            (Problem, Status) = (error.Failure.Message, error.Failure.Response?.Status ?? 0);
        }
        catch (Exception error)
            when (error is DropException || (error is UsageException && request.Render == RenderMode.Always))
        {
            Problem = error.Message;
        }
        return null;
    }
}
