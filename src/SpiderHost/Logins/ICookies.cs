namespace SpiderHost;

/// <summary>The cookies of one session. They are stored with the job.</summary>
public interface ICookies
{
    /// <summary>The cookies that a request to this URL would send, by name.</summary>
    IReadOnlyDictionary<string, string> For(string url);

    /// <summary>Sets a cookie for the whole of a URL's host.</summary>
    void Set(string url, string name, string value);

    /// <summary>Adds the cookies of a cookies.txt file, as browsers' extensions and curl write it.</summary>
    void Import(string path);

    /// <summary>Forgets every cookie.</summary>
    void Clear();
}
