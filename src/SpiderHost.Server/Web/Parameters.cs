using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace SpiderHost.Server.Web;

/// <summary>
/// A call's parameters, from its query string, form or multipart body. Each is taken once, and the rest are left over.
/// </summary>
internal sealed class Parameters
{
    public const long MaxBytes = 4 << 20;

    private readonly List<KeyValuePair<string, string>> _values = [];

    public IFormFileCollection? Files { get; private set; }

    public Dictionary<string, string> Rest => _values.DistinctBy(each => each.Key).ToDictionary();

    // ASP.NET's own collections ignore case, which a spider's arguments do not.
    public static async Task<Parameters> Read(HttpRequest request, bool keepsFiles = false)
    {
        var parameters = new Parameters();
        parameters.AddEncoded(request.QueryString.Value);
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            var form = await request.ReadFormAsync();
            parameters.Files = form.Files;
            parameters._values.AddRange(
                form.SelectMany(field => field.Value.Select(value => KeyValuePair.Create(field.Key, value ?? "")))
            );

            // Python's requests sends plain values as files when they are given that way.
            foreach (var file in form.Files.Where(file => !keepsFiles || file.Length < 1000))
                parameters._values.Add(new(file.Name, await new StreamReader(file.OpenReadStream()).ReadToEndAsync()));
        }
        else if (request.HasFormContentType || request.ContentType is null)
        {
            parameters.AddEncoded(await new StreamReader(request.Body).ReadToEndAsync());
        }
        return parameters;
    }

    public string Required(string name) =>
        Optional(name) ?? throw new UsageException($"'{name}' parameter is required");

    public string? Optional(string name) => All(name).FirstOrDefault();

    public List<string> All(string name)
    {
        var found = _values.FindAll(each => each.Key == name).ConvertAll(each => each.Value);
        _values.RemoveAll(each => each.Key == name);
        return found;
    }

    private void AddEncoded(string? text)
    {
        foreach (var pair in new QueryStringEnumerable(text))
            _values.Add(new(pair.DecodeName().ToString(), pair.DecodeValue().ToString()));
    }
}
