using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using SpiderHost.Items;
using SpiderHost.Selectors;
using SpiderHost.Text;

namespace SpiderHost.Hosting;

/// <summary>Sets and reads <see cref="Settings"/> by name, without regard to case and underscores.</summary>
internal static class SettingsBinder
{
    public static IReadOnlyList<PropertyInfo> All { get; } = typeof(Settings).GetProperties();

    public static PropertyInfo? Find(string name) =>
        All.FirstOrDefault(setting => Spelling.Fold(setting.Name) == Spelling.Fold(name));

    public static UnitAttribute? UnitOf(PropertyInfo setting) => setting.GetCustomAttribute<UnitAttribute>();

    public static string Unknown(string name) =>
        $"There is no setting '{name}'.{Spelling.Suggest(name, All.Select(setting => setting.Name))} 'spiderhost "
        + "settings' lists them.";

    public static string Show(PropertyInfo setting, Settings settings) =>
        PlainValue.ToText(PlainValue.From(setting.GetValue(settings)));

    /// <summary>As <see cref="Show"/>, but with nothing that may be a credential.</summary>
    public static string ShowSafely(PropertyInfo setting, Settings settings) =>
        setting.Name switch
        {
            nameof(Settings.Proxies) => PlainJson.ToText(settings.Proxies.Select(ProxyText.Shown)),
            nameof(Settings.FilesStore) => Secrets.WithoutUserInfo(settings.FilesStore),
            nameof(Settings.DefaultRequestHeaders) => PlainJson.ToText(
                WithCredentialsHidden(settings.DefaultRequestHeaders)
            ),
            _ => Show(setting, settings),
        };

    public static bool MayHoldCredential(string name, string text) =>
        Find(name)?.Name switch
        {
            nameof(Settings.Proxies) => ProxyText.MayHoldCredential(text),
            nameof(Settings.FilesStore) => text.Contains("://") && text.Contains('@'),
            nameof(Settings.Outputs) => text.Contains("s3://", StringComparison.OrdinalIgnoreCase)
                && Secrets.WithoutUserInfo(text) != text,
            nameof(Settings.DefaultRequestHeaders) => Headers.MayBeCredential(text),
            _ => false,
        };

    /// <summary>Sets a value from its text. A list is JSON or comma-separated, and a dictionary is JSON.</summary>
    public static void Apply(SettingValue value, Settings settings)
    {
        var setting = Find(value.Name) ?? throw new UsageException($"{value.Source}: {Unknown(value.Name)}");
        try
        {
            setting.SetValue(settings, Parse(value.Text, setting, settings));
        }
        catch (Exception error)
            when (error is FormatException or OverflowException or JsonException or InvalidCastException)
        {
            throw new UsageException(
                $"{value.Source}: {setting.Name} cannot be \"{Spelling.Shorten(value.Text)}\". "
                    + $"Give {UnitOf(setting)?.ExpectedFormat ?? ExpectedFormat(setting.PropertyType)}."
            );
        }
        Check(setting, settings, value.Source);
    }

    public static void Check(PropertyInfo setting, Settings settings, string source)
    {
        var value = setting.GetValue(settings);
        if (value is null && new NullabilityInfoContext().Create(setting).WriteState == NullabilityState.NotNull)
            throw new UsageException(
                $"{source}: {setting.Name} cannot be null. Give {ExpectedFormat(setting.PropertyType)}."
            );
        if (
            value is int or double
            && setting.GetCustomAttribute<RangeAttribute>() is { } range
            && !(ToDouble(value) >= ToDouble(range.Minimum) && ToDouble(value) <= ToDouble(range.Maximum))
        )
        {
            throw new UsageException(
                FormattableString.Invariant($"{source}: {setting.Name} cannot be {value}. ")
                    + FormattableString.Invariant($"Give a number from {range.Minimum} to {range.Maximum}")
                    + (UnitOf(setting) is { } unit ? $" ({unit.Name})." : ".")
            );
        }
    }

    private static Item WithCredentialsHidden(IDictionary<string, string> headers)
    {
        var shown = new Item();
        foreach (var (name, value) in headers)
            shown[name] = Headers.MayBeCredential(name) ? "(hidden)" : value;
        return shown;
    }

    private static double ToDouble(object number) => Convert.ToDouble(number, CultureInfo.InvariantCulture);

    private static object Parse(string text, PropertyInfo setting, Settings settings)
    {
        if (setting.Name == nameof(Settings.FeedExportFields) && text.TrimStart().StartsWith('{'))
        {
            var names = PlainValue.From(JsonText.ParsePlain(text)) as Item ?? throw new FormatException();
            return names.Select(pair => $"{ExportField.Of(pair.Key, PlainValue.ToText(pair.Value))}").ToList();
        }

        if (UnitOf(setting) is not { } unit)
            return Parse(text, setting.PropertyType);
        var amount = unit.Parse(text);

        // In Scrapy this limit holds for files too. They go to disk, while a page must fit in memory.
        if (setting.Name == nameof(Settings.DownloadMaxSize) && amount > Settings.MaxPageBytes)
        {
            settings.FilesMaxSize = Math.Max(settings.FilesMaxSize, checked((int)Math.Ceiling(amount / (1 << 20))));
            amount = Settings.MaxPageBytes;
        }
        return Parse(amount.ToString("R", CultureInfo.InvariantCulture), setting.PropertyType);
    }

    private static object Parse(string text, Type type)
    {
        if (type == typeof(string))
            return text;
        text = text.Trim();
        if (type == typeof(bool))
            return text.ToLowerInvariant() switch
            {
                "true" or "1" or "yes" or "on" => true,
                "false" or "0" or "no" or "off" => false,
                _ => throw new FormatException(),
            };
        if (type == typeof(int))
            return int.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
        if (type == typeof(double))
            return double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
        if (type.IsEnum)
            return Enum.Parse(
                type,
                Enum.GetNames(type).FirstOrDefault(name => Spelling.Fold(name) == Spelling.Fold(text))
                    ?? throw new FormatException()
            );
        if (type == typeof(IDictionary<string, string>))
        {
            return (PlainValue.From(JsonText.ParsePlain(text)) as Item ?? throw new FormatException()).ToDictionary(
                pair => pair.Key,
                pair => PlainValue.ToText(pair.Value),
                StringComparer.OrdinalIgnoreCase
            );
        }

        var parts = text.StartsWith('[')
            ? ((List<object?>)PlainValue.From(JsonText.ParsePlain(text))!).ConvertAll(PlainValue.ToText)
            : [.. text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)];
        return type == typeof(IReadOnlyList<int>) ? parts.ConvertAll(part => (int)Parse(part, typeof(int))) : parts;
    }

    private static string ExpectedFormat(Type type) =>
        type switch
        {
            _ when type == typeof(string) => "text",
            _ when type == typeof(bool) => "true or false",
            _ when type == typeof(int) => "a whole number",
            _ when type == typeof(double) => "a number, such as 0.5",
            _ when type.IsEnum => $"one of {string.Join(", ", Enum.GetNames(type))}",
            _ when type == typeof(IDictionary<string, string>) => """a JSON object, such as {"Name": "value"}""",
            _ when type == typeof(IReadOnlyList<int>) => "a list of numbers, such as 404,410",
            _ => "a list, such as a,b",
        };
}

/// <summary>A setting as the user wrote it, and where.</summary>
internal sealed record SettingValue(string Name, string Text, string Source);
