namespace SpiderHost;

/// <summary>
/// What a spider lists in <c>Extensions</c>. Implement one or more of the interfaces that derive from this. Extensions
/// run like callbacks, one at a time, so their fields need no locks. One that throws is reported, and the crawl goes
/// on.
/// </summary>
public interface IExtension;
