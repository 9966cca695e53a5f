using System.Text;
using SpiderHost.Text;

namespace SpiderHost.Tests;

public class EncodingTests
{
    [Fact]
    public void The_html5lib_cases_pass()
    {
        var cases = Directory
            .GetFiles(Needs.Shared("data/html5lib-encoding"), "*.dat")
            .Order()
            .SelectMany(file =>
                File.ReadAllText(file, Encoding.Latin1)
                    .Split("#data\n")
                    .Skip(1)
                    .Select(
                        (text, index) =>
                            (Name: $"{Path.GetFileName(file)} {index + 1}", Parts: text.Split("\n#encoding\n"))
                    )
            )
            .ToList();

        // Text that is ASCII throughout reads the same in the cases' default, Windows-1252, as in UTF-8.
        var differing = cases.Where(each =>
            Encoding.Latin1.GetBytes(each.Parts[0]) is var body
            && Charsets.Find(each.Parts[1].Trim()) is var expected
            && EncodingSniffer.Detect(body, null) is var found
            && found.CodePage != expected.CodePage
            && !(expected.CodePage == 1252 && Ascii.IsValid(body) && DeclaredCharset.InMarkup(body) is null)
        );
        Assert.Equal((82, ""), (cases.Count, string.Join(", ", differing.Select(each => each.Name))));
    }

    [Theory]
    [InlineData("A=1\r\nexport B = two words # note\r\n", "B", "two words")]
    [InlineData("A='$x #y'", "A", "$x #y")]
    [InlineData("A=\"q\\\"\\n\"", "A", "q\"\n")]
    [InlineData("# A=0\nA=p#ss=$1", "A", "p#ss=$1")]
    public void A_dot_env_file_is_read_with_nothing_substituted(string text, string name, string value)
    {
        using var folder = new TempFolder();
        Assert.Equal(
            value,
            Hosting.DotEnv.Read(
                folder.Write(".env", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)])
            )[name]
        );
    }
}
