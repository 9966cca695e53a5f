using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Hosting;

namespace SpiderHost.Text;

/// <summary>
/// Makes a page's text into one part of a path, which on no system leads out of its folder or names a device.
/// </summary>
internal static partial class SafeFileName
{
    private const int MaxBytes = 150;

    public static string Of(string text)
    {
        var name = Unsafe().Replace(text.Trim(), "_");
        if (Encoding.UTF8.GetByteCount(name) <= MaxBytes)
            return name.Length == 0 ? "_" : name;
        var extension = Extension().Match(name).Value;
        return $"{string.Concat(name.EnumerateRunes().Take(MaxBytes / 5))}-{Hash.Key(text)[..8]}{extension}";
    }

    /// <summary>A name's extension with its dot, if it has a plausible one.</summary>
    public static string ExtensionOf(string name) => Extension().Match(name).Value;

    [GeneratedRegex(
        @"[\p{Cc}\p{Cf}/\\:*?""<>|]|^[.~-]|\.$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unsafe();

    [GeneratedRegex(@"\.[A-Za-z0-9]{1,8}\z")]
    private static partial Regex Extension();
}
