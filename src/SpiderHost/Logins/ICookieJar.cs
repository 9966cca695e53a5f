namespace SpiderHost.Logins;

/// <summary>A session's cookies with all their attributes, for a browser to keep in step with its own.</summary>
internal interface ICookieJar
{
    List<StoredCookie> OfDomains(Func<string, bool> isWanted);

    /// <summary>Adds a cookie. An expired one deletes the cookie with the same key.</summary>
    void Add(StoredCookie cookie, bool replaces = true);
}
