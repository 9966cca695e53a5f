using System.Text;
using System.Xml;
using SpiderHost.Items;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// An item as XML, in Scrapy's layout: an element for each field, and a value element for each entry of a list.
/// </summary>
internal static class XmlItem
{
    private static readonly XmlWriterSettings Fragment = new()
    {
        ConformanceLevel = ConformanceLevel.Fragment,
        Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        NewLineHandling = NewLineHandling.Entitize,
    };

    public static byte[] Header { get; } = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<items>"u8.ToArray();

    public static byte[] Footer { get; } = "\n</items>\n"u8.ToArray();

    public static byte[] Encode(Item item)
    {
        using var record = new MemoryStream();
        record.WriteByte((byte)'\n');
        using (var writer = XmlWriter.Create(record, Fragment))
            Write(writer, "item", item);
        return record.ToArray();
    }

    /// <summary>Text with U+FFFD for each character that XML cannot hold, even escaped.</summary>
    public static string Clean(string text) =>
        text.Any(each => !XmlConvert.IsXmlChar(each))
            ? string.Concat(
                text.EnumerateRunes()
                    .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune : Rune.ReplacementChar)
            )
            : text;

    private static void Write(XmlWriter writer, string name, object? value)
    {
        writer.WriteStartElement(name.Length == 0 ? "_" : XmlConvert.EncodeLocalName(name));
        if (value is Item item)
        {
            foreach (var field in item)
                Write(writer, field.Key, field.Value);
        }
        else if (value is List<object?> list)
        {
            list.ForEach(entry => Write(writer, "value", entry));
        }
        else if (value is not null)
        {
            writer.WriteString(Clean(PlainValue.ToText(value)));
        }
        writer.WriteEndElement();
    }
}
