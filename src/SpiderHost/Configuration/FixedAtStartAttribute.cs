namespace SpiderHost.Hosting;

/// <summary>Marks a setting that a reload cannot change.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class FixedAtStartAttribute : Attribute;
