using SpiderHost.Rendering;
using SpiderHost.Selectors;

namespace SpiderHost.Loading.Xslt;

/// <summary>
/// What a sheet looks for on one page. It writes its elements even where the page has nothing, so only their values
/// count.
/// </summary>
internal sealed class SheetExpectations(Sheet sheet, int level, IEnumerable<KeyValuePair<string, string>> arguments)
{
    private (Response? Page, OrderedDictionary<string, List<object?>> Values) _latest;

    public List<Expectation> All =>
        [
            .. sheet
                .FieldsOf(level)
                .Select(name => new Expectation(
                    name,
                    name == XsltSpider.Links && level < sheet.Levels ? Weight.Decisive : Weight.Usual,
                    root => ValuesOf(name, root.Page)
                )),
        ];

    private IEnumerable<Selector> ValuesOf(string name, Response page)
    {
        if (_latest.Page != page)
            _latest = (page, sheet.Run(page, level, arguments));
        return _latest.Values.GetValueOrDefault(name, []).OfType<string>().Select(text => new JsonSelector(page, text));
    }
}
