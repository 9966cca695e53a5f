using System.Text.Json;

namespace SpiderHost.Cli.Tests;

/// <summary>What people expect of any command-line tool.</summary>
public class ShellHabitTests : UserFolder
{
    public ShellHabitTests() =>
        Write("spiders/titles.json", """{ "startUrl": "{url}", "onDetailPage": { "title": "h1" } }""");

    [Fact]
    public async Task It_tells_its_version_and_every_command_has_an_example()
    {
        Assert.Matches(@"^\d+\.\d+\.\d+$", (await Run("--version")).Output);
        var commands = (await Run("[suggest:0]")).Lines.Where(word => char.IsLetter(word[0])).ToList();
        Assert.Contains("serve", commands);
        foreach (var command in commands)
            Assert.Matches(
                $"(?s)Example: .*spiderhost .*Usage:\\s+spiderhost ",
                (await Run($"{command} --help")).Output
            );
    }

    [Theory]
    [InlineData("ru", "run")]
    [InlineData("run ti", "titles")]
    [InlineData("dev --spiders other t", @"two\ words")]
    [InlineData("run titles -s DownloadDel", "DownloadDelay=")]
    public async Task Bash_completes_commands_spiders_and_settings(string typed, string offered)
    {
        Write("other/two words.csx", "");
        var run = await Shell(
            $$"""
            program=$0; spiderhost() { "$program" "$@"; }; source <(spiderhost completion bash)
            COMP_LINE='spiderhost {{typed}}'; COMP_POINT=${#COMP_LINE}
            _spiderhost spiderhost "${COMP_LINE##* }"; printf '%s\n' "${COMPREPLY[@]}"
            """
        );
        Assert.Equal([offered], run.Lines);
    }

    [Fact]
    public async Task A_JSON_log_holds_only_JSON_with_the_statistics_and_no_secret()
    {
        Variables["TOKEN"] = "a\"b&c";
        Site.On("*", Reply.Status(404));
        Write(
            "spiders/s.csx",
            """
            class S : Spider
              { protected override IEnumerable<string> StartUrls => [Arg("url") + Secret("TOKEN")]; }
            """
        );
        var run = await Run($"run s -a url={Site.Url("/?t=")} --log-json -L debug", exitCode: 1);
        var lines = run.Errors.Split('\n').Select(line => JsonElement.Parse(line)).ToList();
        Assert.Contains(lines, line =>
            line.GetProperty("level").GetString() == "Warning" && line.GetProperty("Url").GetString().Contains("TOKEN")
        );
        Assert.Equal(1, lines[^1].GetProperty("stats").GetProperty("failure/count").GetInt32());
        Assert.DoesNotContain("b&c", run.Errors);
    }

    [Fact]
    public async Task A_log_file_is_added_to_and_leaves_only_the_summary_on_screen()
    {
        Site.On("/", "<h1>x</h1>");
        var command = $"run titles -a url={Site.Url()}";
        await Run($"{command} --logfile logs/a.log");
        var second = await Run($"{command} -s LOG_FILE=logs/a.log");
        Assert.StartsWith("titles finished", second.Errors);
        Assert.Equal(
            2,
            Lines("logs/a.log").Count(line => line.EndsWith("INF Running titles", StringComparison.Ordinal))
        );
        Assert.Contains("Cannot write the log", (await Run($"{command} --logfile logs", exitCode: 2)).Errors);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("NO_COLOR=1", false)]
    public async Task NO_COLOR_leaves_a_terminal_without_colours(string variable, bool hasColour)
    {
        Site.On("/", "<h1>x</h1>");
        (Variables["TERM"], Variables["NO_COLOR"]) = ("xterm", null);
        var run = await Shell(
            $"{Needs.Program("script", "bsdutils")} -qec \"stty cols 100 rows 20; "
                + $"{variable} '$0' run titles -a url={Site.Url()} -o a.jsonl\" /dev/null"
        );
        Assert.Equal(
            hasColour,
            System.Text.RegularExpressions.Regex.IsMatch(run.Output, @"\e\[[0-9;]*[39][0-8][0-9;]*m")
        );
    }
}
