using System.Text.Encodings.Web;
using System.Text.Json;
using SpiderHost.Items;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Web.Views;

/// <summary>One item with all its fields, as the dashboard shows it.</summary>
internal static class WholeItem
{
    // A browser stalls on laying out much more.
    private const int MaxValueLength = 500_000;

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static object Read(IJobStoreView view, long id)
    {
        var json = view.ReadItems(id - 1, id).FirstOrDefault().Json
            ?? throw new UsageException($"The job has no item {id}. Its page may have been read again since.");
        return new
        {
            id,
            fields = ((Item)PlainJson.Parse(json)!).Select(field => new
            {
                name = field.Key,
                isText = field.Value is string,
                value = Shorten(ToText(field.Value)),
            }),
        };
    }

    private static string ToText(object? value) =>
        value switch
        {
            string text => text,
            Item or List<object?> => JsonSerializer.Serialize(JsonElement.Parse(PlainJson.ToText(value)), Indented),
            _ => PlainJson.ToText(value),
        };

    private static string Shorten(string text) =>
        text.Length <= MaxValueLength
            ? text
            : $"{text[..MaxValueLength]}\n[{text.Length - MaxValueLength:N0} more characters are in the download.]";
}
