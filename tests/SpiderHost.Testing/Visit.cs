using System.Globalization;
using System.Text;

namespace SpiderHost.Testing;

/// <summary>A request as it came over the wire, with one Latin-1 character for each byte.</summary>
public sealed record Visit(string Method, string Target, ILookup<string, string> Headers, string Body)
{
    public string Path => Target.Split('?')[0];

    public string? this[string header] => Headers[header].SingleOrDefault();

    public string? Query(string name) =>
        System.Web.HttpUtility.ParseQueryString(Target.Split('?').ElementAtOrDefault(1) ?? "")[name];

    internal static async Task<Visit?> Read(Stream stream, CancellationToken cancellation)
    {
        var head = new List<byte>();
        var one = new byte[1];
        while (head is not [.., 13, 10, 13, 10])
        {
            if (await stream.ReadAsync(one, cancellation) == 0)
                return null;
            head.Add(one[0]);
        }

        var lines = Encoding.Latin1.GetString([.. head]).Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        var headers = lines[1..]
            .Select(line => line.Split(": ", 2))
            .ToLookup(pair => pair[0], pair => pair[^1], StringComparer.OrdinalIgnoreCase);
        var body = new byte[int.Parse(headers["Content-Length"].SingleOrDefault("0"), CultureInfo.InvariantCulture)];
        await stream.ReadExactlyAsync(body, cancellation);
        return new Visit(lines[0].Split(' ')[0], lines[0].Split(' ')[1], headers, Encoding.Latin1.GetString(body));
    }
}
