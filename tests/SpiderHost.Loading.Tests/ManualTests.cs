using System.Text.RegularExpressions;
using Markdig.Syntax;

namespace SpiderHost.Loading.Tests;

public partial class ManualTests : ScriptFolder
{
    public static TheoryData<string> Pages => [.. Manual.Pages.Where(page => Sample().IsMatch(Manual.TextOf(page)))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_sample_compiles_without_a_warning(string page) =>
        Assert.All(Sample().Matches(Manual.TextOf(page)), sample =>
        {
            var name = $"{sample.Index}";
            Write(
                $"spiders/{name}.{sample.Groups[1].Value.Replace("csharp", "csx").Replace("xml", "xsl")}",
                sample.Groups[2].Value
            );
            Load(name);
            Assert.DoesNotContain("WRN", Log.ToString());
        });

    [Fact]
    public void No_sample_escapes_the_compiler_through_another_fence()
    {
        var others =
            from page in Manual.Pages
            from block in Manual.Parse(page).Descendants<CodeBlock>()
            let language = (block as FencedCodeBlock)?.Info?.ToLowerInvariant() ?? ""
            where language is "" or "cs" or "c#" or "csx"
            select $"{page}: {language}";

        // That sample is a whole program, which InstallTests builds against the packages.
        Assert.Equal(["docs/embedding.md: cs"], others);
    }

    [Fact]
    public void The_readme_shows_the_shipped_shop_spider() =>
        Assert.Contains($"```csharp\n{Manual.TextOf("spiders/shop.csx")}```", Manual.TextOf("README.md"));

    [Fact]
    public void The_settings_page_lists_exactly_the_settings() =>
        Assert.Equal(
            typeof(Settings).GetProperties().Select(setting => setting.Name).Order(),
            SettingRow().Matches(Manual.TextOf("docs/settings.md")).Select(row => row.Groups[1].Value).Order()
        );

    [GeneratedRegex("```(csharp|json|xml)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Sample();

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex SettingRow();
}
