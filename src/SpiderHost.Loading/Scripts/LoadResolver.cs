using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// Serves <c>#load</c>: a path is relative to the file that names it, and any encoding that editors write is read.
/// </summary>
internal sealed class LoadResolver(SourceFiles sources) : SourceReferenceResolver
{
    public static string Beside(string? baseFilePath, string path) =>
        Path.GetFullPath(path.Replace('\\', '/'), Path.GetDirectoryName(baseFilePath) ?? Environment.CurrentDirectory);

    public override string? NormalizePath(string path, string? baseFilePath) => path;

    public override string? ResolveReference(string path, string? baseFilePath) =>
        Beside(baseFilePath, path) is var file && sources.Read(file) is not null ? file : null;

    public override Stream OpenRead(string resolvedPath) => new MemoryStream(sources.Read(resolvedPath) ?? []);

    public override SourceText ReadText(string resolvedPath) =>
        SourceText.From(sources.ReadText(resolvedPath), Encoding.UTF8);

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => sources.GetHashCode();
}
