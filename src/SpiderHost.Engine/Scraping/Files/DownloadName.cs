using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Text;
using SpiderHost.Urls;

namespace SpiderHost.Engine.Scraping.Files;

/// <summary>Fills a download's name template.</summary>
internal static class DownloadName
{
    public const string DefaultTemplate = "{hash}{ext}";

    public static string LastPartOf(WebUrl url) => Uri.UnescapeDataString(url.Path[(url.Path.LastIndexOf('/') + 1)..]);

    public static string Of(string template, WebUrl url, string file, int number, params Item[] items)
    {
        string ValueOf(string placeholder) =>
            placeholder switch
            {
                "hash" => Hash.Key(CanonicalUrl.Of(url)),
                "ext" => SafeFileName.ExtensionOf(file),
                "file" => file,
                "n" => $"{number}",
                var name => FieldValue(name),
            };
        string FieldValue(string name)
        {
            var owner = items.FirstOrDefault(item => item.ContainsKey(name))
                ?? throw new UsageException(
                    $"The file name \"{template}\" uses {{{name}}}, which is not a field of the item, "
                        + "nor one of {file}, {ext}, {hash} and {n}."
                );
            return PlainValue.ToText(owner[name]);
        }

        return FileNameTemplate.Fill(template, ValueOf);
    }
}
