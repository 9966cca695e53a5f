using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Xsl;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;
using SpiderHost.Selectors;
using SpiderHost.Text;

namespace SpiderHost.Loading.Xslt;

/// <summary>A compiled XSLT 1.0 sheet. Scripts, document(), other sheets and external entities are off.</summary>
internal sealed partial class Sheet
{
    private const int MaxLevels = 50;

    private static readonly XNamespace Xsl = "http://www.w3.org/1999/XSL/Transform";

    private readonly XslCompiledTransform _transform = new();
    private readonly string _name;
    private readonly List<(string? Name, int Level)> _fields;

    public Sheet(string path, SourceFiles sources)
    {
        _name = ShownPath.Of(path);
        var bytes = sources.Read(path) ?? [];
        try
        {
            var text =
                EncodingSniffer.FromByteOrderMark(bytes) is null
                && !System.Text.Unicode.Utf8.IsValid(bytes)
                && DeclaredCharset.InMarkup(bytes) is { } declared and not System.Text.UTF8Encoding
                    ? declared.GetString(bytes)
                    : sources.ReadText(path);
            var settings = new XmlReaderSettings
            {
                DtdProcessing = DtdProcessing.Parse,
                XmlResolver = null,
                MaxCharactersFromEntities = 1_000_000,
            };
            using var reader = XmlReader.Create(
                new StringReader(BlankBeforeDeclaration().Replace(text.TrimEnd('\x1a', '\0'), "$2$1")),
                settings
            );
            var sheet = XDocument.Load(reader, LoadOptions.SetLineInfo | LoadOptions.PreserveWhitespace);
            RejectDisabledFeatures(sheet);
            _fields = [.. sheet.Descendants().Select(FieldWrittenBy).OfType<(string?, int)>()];
            Levels =
                _fields.Count > 0
                    ? _fields.Max(field => field.Level)
                    : throw new LoadException(
                        $"{_name} writes no element with a depth. Write each field like <title depth=\"1\">."
                    );
            Parameters =
            [
                .. sheet
                    .Root!.Elements(Xsl + "param")
                    .Select(each => new SpiderArgument(
                        $"{each.Attribute("name")?.Value}",
                        false,
                        each.Attribute("select")?.Value.Trim('\'') ?? each.Value
                    )),
            ];

            // System.Xml strips white space only from what it parses itself, and values are trimmed anyway.
            sheet.Descendants(Xsl + "strip-space").Remove();
            _transform.Load(sheet.CreateReader(), XsltSettings.Default, stylesheetResolver: null);
        }
        catch (Exception error) when (error is XmlException or XsltException)
        {
            var line = Math.Max(1, (error as XmlException)?.LineNumber ?? ((XsltException)error).LineNumber);
            throw new LoadException($"{_name}, line {line}: {error.Message} {error.InnerException?.Message}".Trim());
        }
    }

    public int Levels { get; }

    public List<SpiderArgument> Parameters { get; }

    /// <summary>The fields of a level, less those whose names are made as the sheet runs.</summary>
    public IEnumerable<string> FieldsOf(int level) =>
        _fields.Where(field => field.Level == level).Select(field => field.Name).OfType<string>().Distinct();

    /// <summary>The values that the sheet writes for one level of a page, by their elements' names.</summary>
    public OrderedDictionary<string, List<object?>> Run(
        Response page,
        int level,
        IEnumerable<KeyValuePair<string, string>> arguments
    )
    {
        var (result, parameters) = (new XElement("result"), new XsltArgumentList());
        foreach (
            var (name, value) in arguments.Where(argument =>
                Parameters.Exists(parameter => parameter.Name == argument.Key)
            )
        )
            parameters.AddParam(name, "", value);
        try
        {
            using var writer = result.CreateWriter();
            _transform.Transform(
                new TreeNavigator(page.Tree, new Place(0), _ => true, new NameTable()),
                parameters,
                writer
            );
        }
        catch (Exception error) when (error is XsltException or XmlException or ArgumentException)
        {
            throw new UsageException($"{_name} failed: {error.Message}");
        }

        var values = new OrderedDictionary<string, List<object?>>();
        foreach (var element in FieldsIn(result).Where(each => DepthOf(each) == level))
        {
            values.TryAdd(element.Name.LocalName, []);
            values[element.Name.LocalName]
                .Add(ReadableText.Collapse(element.Value) is { Length: > 0 } text ? text : null);
        }
        return values;
    }

    // An element with no depth may wrap those that have one.
    private static IEnumerable<XElement> FieldsIn(XElement parent) =>
        parent
            .Elements()
            .SelectMany(each =>
                each.Attribute("depth") is null && (each.HasElements || each.Value.Trim().Length == 0)
                    ? FieldsIn(each)
                    : [each]
            );

    private static (string? Name, int Level)? FieldWrittenBy(XElement part)
    {
        var (element, depth) =
            part.Name == Xsl + "attribute" && part.Attribute("name")?.Value == "depth"
                ? (part.Parent!, part.Value)
                : (part, part.Attribute("depth")?.Value);
        if (Number(depth) is not { } level)
            return null;

        string? name = null;
        if (element.Name.Namespace != Xsl)
            name = element.Name.LocalName;
        else if (element.Name.LocalName == "element")
            name = element.Attribute("name")?.Value.Split(':')[^1];

        // A name with braces is computed as the sheet runs.
        return (name?.Contains('{') == false ? name : null, level);
    }

    private static int? Number(string? text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number is >= 1 and <= MaxLevels
            ? number
            : null;

    [GeneratedRegex(@"\A(\s+)(<\?xml[^>]*>)")]
    private static partial Regex BlankBeforeDeclaration();

    [GeneratedRegex(@"(?<![\w'"" -])\s*document\s*\(|^\s*document\s*\(")]
    private static partial Regex DocumentCall();

    private int DepthOf(XElement element) =>
        Number(element.Attribute("depth")?.Value)
        ?? throw new UsageException(
            $"{_name} wrote <{element.Name.LocalName}> with no level. "
                + "Give it depth=\"1\" for the start page, \"2\" for the next, and so on."
        );

    private void RejectDisabledFeatures(XDocument sheet)
    {
        var refused = sheet
            .Descendants()
            .FirstOrDefault(each =>
                (each.Name.LocalName == "script" && each.Name.Namespace != XNamespace.None)
                || each.Name == Xsl + "include"
                || each.Name == Xsl + "import"
                || each.Attributes()
                    .Any(attribute =>
                        attribute.Name.LocalName is "select" or "test" && DocumentCall().IsMatch(attribute.Value)
                    )
            );
        if (refused is not null)
            throw new LoadException(
                $"{_name}, line {((IXmlLineInfo)refused).LineNumber}: scripts, document() and other sheets are off. "
                    + "For those, write a .csx spider."
            );
    }
}
