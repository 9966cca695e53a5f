using CsCheck;

namespace SpiderHost.Testing;

public static class Texts
{
    /// <summary>
    /// Checks a property of texts strung together from pieces. The generator is driven by hand because CsCheck's own
    /// seed fixes only the first case.
    /// </summary>
    public static void ForAll(string[] pieces, Action<string> check, int count = 10_000)
    {
        var texts = Gen.Int[0, pieces.Length - 1]
            .Array[0, 14]
            .Select(chosen => string.Concat(chosen.Select(index => pieces[index])));
        var random = new PCG(1, 20_261_221);
        for (var done = 0; done < count; done++)
        {
            var text = texts.Generate(random, null, out _);
            try
            {
                check(text);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Failed for \"{text}\"", error);
            }
        }
    }
}
