namespace SpiderHost.Http;

/// <summary>How many of a callback's queries found something on a page, and how many did not.</summary>
internal sealed class QueryTally
{
    // A script may build a new query for each line.
    private const int MaxEmptyQueries = 100;

    public int Matched { get; private set; }

    public int Missed { get; private set; }

    /// <summary>The queries found nothing, or only one thing, such as the heading that any page has.</summary>
    public bool IsBlank => Missed > 0 && Matched <= 1;

    /// <summary>
    /// The queries that gave no value somewhere on the page, as <see cref="Spider.Asks"/> knows them.
    /// </summary>
    public HashSet<string>? EmptyQueries { get; private set; }

    /// <summary>The items that were counted in the fill rates, and then dropped for lack of a required field.</summary>
    public List<Item>? DroppedItems { get; private set; }

    public void RecordEmpty(string query)
    {
        EmptyQueries ??= [];
        if (EmptyQueries.Count < MaxEmptyQueries)
            EmptyQueries.Add(query);
    }

    public void RecordDropped(Item item) => (DroppedItems ??= []).Add(item);

    public void Record(bool matched)
    {
        if (matched)
            Matched++;
        else
            Missed++;
    }
}
