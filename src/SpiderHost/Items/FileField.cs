namespace SpiderHost;

/// <summary>
/// Marks a field whose URL, or list of URLs, is a file to download. It becomes an object with url, path, size and
/// checksum.
/// </summary>
/// <param name="Field">The field's name; for one within a list of objects, <c>list.field</c>.</param>
/// <param name="Name">
/// The file's name within <see cref="Settings.FilesStore"/>, such as <c>{sku}/{file}</c>. It may use the item's fields,
/// and {file}, {ext}, {hash} and {n}: the URL's last part, its extension, a hash of the URL, and the place in the list.
/// </param>
public sealed record FileField(string Field, string? Name = null);
