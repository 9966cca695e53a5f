namespace SpiderHost.Http;

/// <summary>How many of a callback's queries found something on a page, and how many did not.</summary>
internal sealed class QueryTally
{
    public int Matched { get; private set; }

    public int Missed { get; private set; }

    /// <summary>The queries found nothing, or only one thing, such as the heading that any page has.</summary>
    public bool IsBlank => Missed > 0 && Matched <= 1;

    public void Record(bool matched)
    {
        if (matched)
            Matched++;
        else
            Missed++;
    }
}
