using System.Text;

namespace SpiderHost.Inference.Tests;

internal static class Pages
{
    public const string Url = "http://shop.test/list/";

    public static Response Of(string body, string url = Url) =>
        new(new Request(url) { Encoding = "utf-8" }, 200, new Headers([]), Encoding.UTF8.GetBytes(body));

    /// <summary>A piece of markup for each number from 1.</summary>
    public static string Each(int count, Func<int, string> markup) => string.Concat(Enumerable.Range(1, count).Select(markup));
}
