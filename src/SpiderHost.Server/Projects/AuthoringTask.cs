using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace SpiderHost.Server.Projects;

/// <summary>
/// A step in writing or repairing a spider. It is sent as JSON on the standard input of a child process, which answers
/// with one JSON object. An answer with an "error" is a refusal.
/// </summary>
[JsonDerivedType(typeof(DraftSpider), "draft")]
[JsonDerivedType(typeof(SaveSpider), "save")]
[JsonDerivedType(typeof(RepairSpider), "repair")]
internal abstract record AuthoringTask
{
    public const string Command = "serve-task";
}

/// <summary>Infers a spider from a site, and writes nothing.</summary>
/// <param name="Url">The start page.</param>
/// <param name="Examples">The fields that are wanted, each as name=value. With none, all are.</param>
/// <param name="Lines">The query for the lines, where the page has several lists.</param>
/// <param name="Renders">Whether to read the pages in a browser.</param>
internal sealed record DraftSpider(
    string Url,
    List<string>? Examples = null,
    string? Lines = null,
    bool Renders = false
) : AuthoringTask;

/// <summary>Writes a draft into the spiders folder, as a JSON spider.</summary>
/// <param name="Name">The spider's name.</param>
/// <param name="Draft">What <see cref="DraftSpider"/> gave. The server keeps nothing between the two steps.</param>
/// <param name="Fields">The new name of each field that is kept, by its name in the draft.</param>
internal sealed record SaveSpider(string Name, JsonObject Draft, Dictionary<string, string> Fields) : AuthoringTask;

/// <summary>Looks for a spider's broken queries, with the arguments and settings of a job that failed.</summary>
/// <param name="Spider">The spider's name.</param>
/// <param name="Arguments">The job's arguments.</param>
/// <param name="Settings">The job's settings.</param>
/// <param name="DataFolders">The only folders that it may read pages and lists from; null for any.</param>
/// <param name="Approved">To apply the proposals: the fingerprint of those that the user saw.</param>
internal sealed record RepairSpider(
    string Spider,
    Dictionary<string, string> Arguments,
    Dictionary<string, string> Settings,
    List<string>? DataFolders,
    string? Approved
) : AuthoringTask;
