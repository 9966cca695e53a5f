using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SpiderHost.Cli.Tests.Serving;

/// <summary>The base of tests that drive the real server over HTTP.</summary>
public abstract partial class Served : UserFolder
{
    protected const string Titles = """{ "startUrl": "{url}", "detailUrl": "a", "onDetailPage": { "title": "h1" } }""";

    protected Served()
    {
        Write("spiders/s.json", Titles);
        Site.On("/", "<a href=/1>1</a><a href=/2>2</a>")
            .On("/slow", "<a href=/1>1</a><a href=/held>2</a>")
            .On("/held", async _ => await Release.Task.ContinueWith(_ => (Reply)"<h1>held</h1>", TaskScheduler.Default))
            .On("*", visit => $"<h1>{visit.Path}</h1>");
    }

    /// <summary>Lets a job that started at /slow finish.</summary>
    protected TaskCompletionSource Release { get; } = new();

    protected ChildProcess Server { get; private set; }

    protected HttpClient Http { get; private set; }

    protected static byte[] Zip(params (string Name, string Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(content));
            }
        }
        return bytes.ToArray();
    }

    protected static async Task<JsonNode> Read(Task<HttpResponseMessage> call)
    {
        var reply = await call;
        Assert.Equal((200, "application/json"), ((int)reply.StatusCode, reply.Content.Headers.ContentType.MediaType));
        var json = JsonNode.Parse(await reply.Content.ReadAsStringAsync());
        Assert.NotEmpty((string)json["node_name"]);
        Assert.Equal(json["message"] is null ? "ok" : "error", (string)json["status"]);
        return json;
    }

    protected async Task Serve(string options = "", bool hasLogin = false)
    {
        if (hasLogin)
            (Variables["SPIDERHOST_USERNAME"], Variables["SPIDERHOST_PASSWORD"]) = ("me", "pässword");
        Server = Start($"serve --port 0 {options}".Trim());
        await Server.Says("Serving at");
        Http = Own(new HttpClient { BaseAddress = new(Address().Match(Server.Errors).Value), Timeout = Wait.Deadline });
        if (hasLogin)
            Http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String("me:pässword"u8));
    }

    protected Task<JsonNode> Get(string call) => Read(Http.GetAsync(call));

    protected Task<JsonNode> Post(string call, string form) =>
        Read(Http.PostAsync($"{call}.json", new StringContent(form, null, "application/x-www-form-urlencoded")));

    protected async Task<string> Refusal(string call, string form) => (string)(await Post(call, form))["message"];

    protected async Task Schedule(string id, string path = "/", string more = "", string spider = "s")
    {
        var reply = await Post("schedule", $"project=default&spider={spider}&jobid={id}&url={Site.Url(path)}{more}");
        Assert.Equal(id, (string)(reply["jobid"] ?? reply["message"]));
    }

    protected Task<JsonNode> Upload(string project, string version, byte[] zip)
    {
        var form = new MultipartFormDataContent
        {
            { new StringContent(project), "project" },
            { new StringContent(version), "version" },
            { new ByteArrayContent(zip), "egg", "a.zip" },
        };
        return Read(Http.PostAsync("addversion.json", form));
    }

    protected async Task<JsonNode> Until(string call, Func<JsonNode, bool> isWanted)
    {
        JsonNode reply = null;
        await Wait.Until(async () =>
        {
            reply = await Get(call);
            return isWanted(reply);
        });
        return reply;
    }

    protected async Task<JsonNode> Reaches(string id, string state) =>
        (await Until($"status.json?job={id}", reply => (string)reply["job"]?["state"] == state))["job"];

    protected async Task<string[]> ItemsOf(JsonNode job) =>
        [.. Values((await Http.GetStringAsync((string)job["items_url"])).Split('\n')[..^1], "title").Order()];

    protected Task<string> LogOf(JsonNode job) => Http.GetStringAsync((string)job["log_url"]);

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+/")]
    private static partial Regex Address();
}
