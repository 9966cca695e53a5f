using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace SpiderHost.Server.Web;

/// <summary>
/// A request's parameters, from its query string, form or multipart body. Taking one removes it, so that those
/// that remain can be passed on as a spider's arguments.
/// </summary>
internal sealed class RequestParameters
{
    public const long MaxBytes = 4 << 20;

    private readonly List<KeyValuePair<string, string>> _values = [];

    public IFormFileCollection? Files { get; private set; }

    public Dictionary<string, string> Remaining => _values.DistinctBy(each => each.Key).ToDictionary();

    // ASP.NET's own collections ignore case, which a spider's arguments do not.
    public static async Task<RequestParameters> Read(HttpRequest request, bool keepFiles = false)
    {
        var parameters = new RequestParameters();
        parameters.AddEncoded(request.QueryString.Value);
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            var form = await request.ReadFormAsync();
            parameters.Files = form.Files;
            parameters._values.AddRange(
                form.SelectMany(field => field.Value.Select(value => KeyValuePair.Create(field.Key, value ?? "")))
            );

            // Python's requests library sends plain values as file parts if they are given in `files`.
            foreach (var file in form.Files.Where(file => !keepFiles || file.Length < 1000))
                parameters._values.Add(new(file.Name, await new StreamReader(file.OpenReadStream()).ReadToEndAsync()));
        }
        else if (request.HasFormContentType || request.ContentType is null)
        {
            parameters.AddEncoded(await new StreamReader(request.Body).ReadToEndAsync());
        }
        return parameters;
    }

    public string TakeRequired(string name) =>
        TakeOptional(name) ?? throw new UsageException($"'{name}' parameter is required");

    public string? TakeOptional(string name) => TakeAll(name).FirstOrDefault();

    public List<string> TakeAll(string name)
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
