using System.Globalization;

namespace SpiderHost.Sites;

internal static class Cultures
{
    public static CultureInfo? Find(string? name)
    {
        try
        {
            return name is null ? null : CultureInfo.GetCultureInfo(name, predefinedOnly: true);
        }
        catch (CultureNotFoundException)
        {
            throw new UsageException(
                $"'{name}' is not a culture that this machine knows. Give one like en-GB or de-DE."
            );
        }
    }
}
