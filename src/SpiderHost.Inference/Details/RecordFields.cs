using SpiderHost.Inference.Fields;
using SpiderHost.Inference.Json;

namespace SpiderHost.Inference.Details;

/// <summary>The wanted fields of detail pages: those of the examples, or with no examples all that are found.</summary>
internal static class RecordFields
{
    public static List<Candidate> Of(IReadOnlyList<Response> pages, IReadOnlyList<Example> examples)
    {
        if (examples.Count == 0)
            return DetailFields.Of(pages);
        var (scopes, isJson) = (pages.Select(page => page.Root).ToList(), JsonLists.RootOf(pages[0]) is not null);
        var fields = isJson ? JsonRecords.FieldsOf(scopes) : DetailFields.Of(pages);
        return
        [
            .. examples
                .Select(example =>
                    (
                        example.Among(fields, scopes) ?? (isJson ? null : example.Within(DetailFields.BlocksOf(pages)))
                    )?.Field
                )
                .OfType<Candidate>(),
        ];
    }
}
