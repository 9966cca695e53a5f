using System.Reflection;

namespace SpiderHost.Spiders;

/// <summary>Lists the strings that are written out in compiled code.</summary>
internal static class StringLiterals
{
    private const int FirstToken = 0x7000_0001;

    public static HashSet<string> In(Module module)
    {
        var literals = new HashSet<string>();
        try
        {
            // A token is an offset. Each string lies after its length, which takes 1, 2 or 4 bytes, and ends in a flag.
            for (var token = FirstToken; ;)
            {
                var literal = module.ResolveString(token);
                literals.Add(literal);
                var size = (2 * literal.Length) + 1;
                token +=
                    size
                    + (
                        size < 0x80 ? 1
                        : size < 0x4000 ? 2
                        : 4
                    );
            }
        }
        catch (Exception error) when (error is ArgumentException or BadImageFormatException)
        {
            return literals;
        }
    }
}
