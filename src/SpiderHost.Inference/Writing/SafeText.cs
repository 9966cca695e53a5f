using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SpiderHost.Crawling;
using SpiderHost.Hosting;
using SpiderHost.Selectors;

namespace SpiderHost.Inference.Writing;

/// <summary>
/// Puts a page's text into a spider's source, where it can neither end its string or comment nor mislead.
/// </summary>
internal static partial class SafeText
{
    private const int MaxSampleLength = 60;
    private const int MaxWidth = 120;

    /// <summary>A string literal that C# and JSON read alike.</summary>
    public static string Literal(string text)
    {
        var literal = new StringBuilder("\"");
        foreach (var character in text)
        {
            if (character is '"' or '\\')
                literal.Append('\\').Append(character);
            else if (Unseen().IsMatch([character]))
                literal.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            else
                literal.Append(character);
        }
        return literal.Append('"').ToString();
    }

    /// <summary>A line of code with a sample in a comment, which goes above it if the line would be too long.</summary>
    public static string WithSample(string indent, string code, string? sample, Secrets secrets)
    {
        if (sample is not { Length: > 0 })
            return indent + code;
        var hidden = WithoutSecretParameters(
            secrets.Hide(sample[..Math.Min(sample.Length, 2000)].Replace("\n", " | "))
        );
        var text = ReadableText.Collapse(Unseen().Replace(hidden, " "));
        var comment =
            $"// {(text.Length > MaxSampleLength ? $"{text[..MaxSampleLength].TrimEnd()}..." : text)}".TrimEnd();
        return indent.Length + code.Length + comment.Length < MaxWidth
            ? $"{indent}{code} {comment}"
            : $"{indent}{comment}\n{indent}{code}";
    }

    /// <summary>True for a URL with a password in it, or with a parameter such as a token or a key.</summary>
    public static bool HoldsSecret(string url, Secrets secrets) => WithoutSecretParameters(secrets.Hide(url)) != url;

    /// <summary>A text with the values of such parameters left out of its URLs.</summary>
    public static string WithoutSecretParameters(string text) =>
        SessionIds.Remove(
            Parameter()
                .Replace(text, found =>
                    Secrets.IsSecretName(found.Groups[1].Value) ? $"{found.Groups[1].Value}=" : found.Value
                )
        );

    // Controls, line separators, the marks that turn text round, and surrogates, which a cut could leave unpaired.
    [GeneratedRegex(@"[\p{C}\p{Zl}\p{Zp}\u00a0]")]
    private static partial Regex Unseen();

    [GeneratedRegex(@"(?<=[?&])([^=&#\s]{1,60})=(?!\{n(?:ext)?\})[^&#\s]+")]
    private static partial Regex Parameter();
}
