using System.Collections;
using SpiderHost.Items;

namespace SpiderHost.Engine.Scraping;

/// <summary>Flattens what a callback yields into requests, and items that hold none of the script's types.</summary>
internal static class CallbackOutput
{
    private const int MaxNesting = 32;

    /// <summary>
    /// Each item starts with the fields that its request carried. The first output that is not admitted ends the
    /// sequence.
    /// </summary>
    public static async IAsyncEnumerable<object> Flatten(
        IAsyncEnumerable<object?> outputs,
        ValueSet fields,
        Func<object, bool>? admits = null,
        int nesting = 0
    )
    {
        await foreach (var output in outputs)
        {
            if (AsSequence(output, nesting) is { } sequence)
            {
                await foreach (var inner in Flatten(sequence, fields, nesting: nesting + 1))
                {
                    if (admits?.Invoke(inner) == false)
                        yield break;
                    yield return inner;
                }
            }
            else if (output is not null)
            {
                var flat = output as Request ?? (object)ToItem(output, fields);
                if (admits?.Invoke(flat) == false)
                    yield break;
                yield return flat;
            }
        }
    }

    public static Item ToItem(object output, ValueSet fields)
    {
        var item = PlainValue.ToItem(output);
        if (fields.Count > 0 && output is not Item { HasCarriedFields: true })
            item = PlainValue.ToItem(fields).Then(item);
        item.HasCarriedFields = true;
        return item;
    }

    private static IAsyncEnumerable<object?>? AsSequence(object? output, int nesting)
    {
        if (output is Request or Item && nesting < MaxNesting)
            return null;
        if (output is string or byte[] or Selector or SelectorList or Form)
            throw NeitherItemNorRequest(output);
        if (nesting >= MaxNesting)
            throw new UsageException($"A callback yielded sequences nested over {MaxNesting} deep.");
        if (output is IEnumerable sequence and not IAsyncEnumerable<object?> && !PlainValue.IsDictionary(output))
            return sequence.Cast<object?>().ToAsyncEnumerable();
        return output as IAsyncEnumerable<object?>;
    }

    private static UsageException NeitherItemNorRequest(object output)
    {
        var type = output is Selector ? nameof(Selector) : output.GetType().Name;
        var advice =
            output is Form
                ? "Call Submit() on it."
                : "For an item write new { name = value }, and for a link response.Follow(url).";
        return new($"A callback yielded a {type}, which is neither an item nor a request. {advice}");
    }
}
