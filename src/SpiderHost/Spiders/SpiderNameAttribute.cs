using System.Reflection;
using System.Text.Json;

namespace SpiderHost;

/// <summary>Names a plugin's spider. Without it, <c>BookShopSpider</c> is run as <c>book-shop</c>.</summary>
/// <param name="name">The name to run it by.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SpiderNameAttribute(string name) : Attribute
{
    /// <summary>The name to run it by.</summary>
    public string Name { get; } = name;

    internal static string NameOf(Type spider) =>
        spider.GetCustomAttribute<SpiderNameAttribute>()?.Name
        ?? JsonNamingPolicy.KebabCaseLower.ConvertName(
            spider.Name is not nameof(Spider) && spider.Name.EndsWith(nameof(Spider), StringComparison.Ordinal)
                ? spider.Name[..^nameof(Spider).Length]
                : spider.Name
        );
}
