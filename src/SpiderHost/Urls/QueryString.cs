namespace SpiderHost.Urls;

/// <summary>Reads or sets one parameter of a URL, and leaves the rest byte for byte.</summary>
internal static class QueryString
{
    public static string? Get(string url, string name) =>
        Split(url).Parameters.Find(parameter => IsNamed(parameter, name))?.Split('=', 2).ElementAtOrDefault(1);

    public static string Set(string url, string name, string value)
    {
        var (page, parameters) = Split(url);
        var index = parameters.FindIndex(parameter => IsNamed(parameter, name));
        var escaped = Uri.EscapeDataString(value);
        if (index < 0)
            parameters.Add($"{Uri.EscapeDataString(name)}={escaped}");
        else
            parameters[index] = $"{parameters[index].Split('=')[0]}={escaped}";
        return $"{page}?{string.Join('&', parameters)}";
    }

    private static (string Page, List<string> Parameters) Split(string url)
    {
        var parts = url.Split('#')[0].Split('?', 2);
        return (parts[0], parts.Length == 1 ? [] : [.. parts[1].Split('&', StringSplitOptions.RemoveEmptyEntries)]);
    }

    private static bool IsNamed(string parameter, string name) =>
        Uri.UnescapeDataString(parameter.Split('=')[0]) == name;
}
