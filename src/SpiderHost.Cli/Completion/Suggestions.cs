using System.CommandLine;
using System.CommandLine.Completions;
using Serilog.Core;
using SpiderHost.Cli.Projects;
using SpiderHost.Cli.Running;
using SpiderHost.Hosting;

namespace SpiderHost.Cli.Completion;

/// <summary>What Tab offers for the arguments and options that name a spider, a job or a setting.</summary>
internal static class Suggestions
{
    public static Argument<T> SuggestingSpiders<T>(this Argument<T> argument) => With(argument, Spiders);

    public static Argument<T> SuggestingJobs<T>(this Argument<T> argument) =>
        With(argument, _ => JobList.All().Select(JobList.NameOf));

    public static Option<T> SuggestingSpiders<T>(this Option<T> option) => With(option, Spiders);

    public static Option<T> SuggestingSettings<T>(this Option<T> option) =>
        With(option, _ => SettingsBinder.All.Select(setting => $"{setting.Name}="));

    private static Argument<T> With<T>(Argument<T> argument, Func<CompletionContext, IEnumerable<string>> words)
    {
        // Without a name to show, --help would look up the words and list them all.
        argument.HelpName = argument.Name;
        argument.CompletionSources.Add(words);
        return argument;
    }

    private static Option<T> With<T>(Option<T> option, Func<CompletionContext, IEnumerable<string>> words)
    {
        option.CompletionSources.Add(words);
        return option;
    }

    private static IEnumerable<string> Spiders(CompletionContext context)
    {
        var project = new Project(context.ParseResult.GetValue<string>("--spiders"), Logger.None);
        return project.Spiders.List().Spiders.Select(spider => spider.Name).Concat(new Groups(project).Names);
    }
}
