using System.Text.RegularExpressions;

namespace SpiderHost.Loading.Tests;

public partial class ManualTests : ScriptFolder
{
    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles($"{Needs.Repository}/docs", "*.md")
                .Select(path => $"docs/{Path.GetFileName(path)}")
                .Append("README.md")
                .Where(page => Sample().IsMatch(TextOf(page))),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_sample_compiles_without_a_warning(string page) =>
        Assert.All(Sample().Matches(TextOf(page)), sample =>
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
    public void The_settings_page_lists_exactly_the_settings() =>
        Assert.Equal(
            typeof(Settings).GetProperties().Select(setting => setting.Name).Order(),
            SettingRow().Matches(TextOf("docs/settings.md")).Select(row => row.Groups[1].Value).Order()
        );

    private static string TextOf(string page) => File.ReadAllText($"{Needs.Repository}/{page}");

    [GeneratedRegex("```(csharp|json|xml)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Sample();

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex SettingRow();
}
