using System.Text;
using SpiderHost.Hosting;
using SpiderHost.Inference.Drafts;
using SpiderHost.Inference.Writing;

namespace SpiderHost.Inference.Tests;

internal static class Pages
{
    public const string Url = "http://shop.test/list/";

    public static Response Of(string body, string url = Url) =>
        new(new Request(url) { Encoding = "utf-8" }, 200, new Headers([]), Encoding.UTF8.GetBytes(body));

    public static Suggestion Suggest(string body, Wishes wishes = null, string url = Url) =>
        Suggestion.For(new PageAnalysis(Of(body, url), wishes ?? Wishes.None), wishes ?? Wishes.None);

    public static string Script(SiteDraft site) => ScriptWriter.Write(site, "Test", Url, new Secrets(_ => null));

    /// <summary>A piece of markup for each number from 1.</summary>
    public static string Each(int count, Func<int, string> markup) =>
        string.Concat(Enumerable.Range(1, count).Select(markup));
}
