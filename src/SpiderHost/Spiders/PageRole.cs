namespace SpiderHost.Spiders;

/// <summary>What a request is for, where the spider knows.</summary>
internal enum PageRole
{
    Unknown,
    Detail,
    FirstOfListing,
    LaterInListing,
}
