namespace SpiderHost.Hosting;

/// <summary>Marks a setting that names a path, a program or a query, which a server's callers may not set.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ReachesFilesAttribute : Attribute;
