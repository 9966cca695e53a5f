using System.Globalization;

namespace SpiderHost.Sites.Dates;

/// <summary>What helps to read a date, beyond its text.</summary>
/// <param name="Culture">The culture that the user gave.</param>
/// <param name="Page">The page, for its language and the time of its download.</param>
internal readonly record struct DateContext(CultureInfo? Culture, Response Page);
