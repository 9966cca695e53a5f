using SpiderHost.Server.Jobs;

namespace SpiderHost.Server.Web;

/// <summary>What the dashboard sends to run or to schedule a spider.</summary>
internal sealed record JobForm(
    string Project,
    string Spider,
    Dictionary<string, string> Arguments,
    Dictionary<string, string> Settings,
    double Priority = 0
)
{
    public ServerJob ToJob(string id) =>
        Arguments.Values.Concat(Settings.Values).Contains(null)
            ? throw new UsageException("Each argument and setting needs a value.")
            : new(Project, Spider, id)
            {
                Arguments = Arguments,
                Settings = Settings,
                Priority = Priority,
            };
}
