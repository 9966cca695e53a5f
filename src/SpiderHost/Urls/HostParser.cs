using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SpiderHost.Urls;

/// <summary>Brings a host to its one spelling: lower-case ASCII, dotted IPv4 or compressed IPv6.</summary>
internal static class HostParser
{
    private static readonly SearchValues<char> Forbidden = SearchValues.Create(" #%/:<>?@[\\]^|\x7f");
    private static readonly SearchValues<char> Ipv6Characters = SearchValues.Create("0123456789abcdefABCDEF:.");

    public static string? Parse(ReadOnlySpan<char> text)
    {
        if (text is ['[', .. var address, ']'])
            return ParseIpv6(address);

        var host = ToAscii(text.Contains('%') ? Uri.UnescapeDataString(text) : text.ToString());
        if (
            string.IsNullOrEmpty(host)
            || host.AsSpan().ContainsAny(Forbidden)
            || host.AsSpan().ContainsAnyInRange('\0', ' ')
        )
            return null;

        var name = host.AsSpan(0, host[^1] == '.' ? host.Length - 1 : host.Length);
        var last = name[(name.LastIndexOf('.') + 1)..];
        var endsInNumber = !last.IsEmpty && (!last.ContainsAnyExceptInRange('0', '9') || ParseNumber(last) is not null);
        return endsInNumber ? ParseIpv4(name) : host;
    }

    private static string? ToAscii(string host)
    {
        if (Ascii.IsValid(host) && !host.Contains("xn--", StringComparison.OrdinalIgnoreCase))
            return host.ToLowerInvariant();
        try
        {
            // Label by label, because IdnMapping refuses the empty labels and edge hyphens that browsers allow.
            var idn = new IdnMapping();
            var labels = host.Split('.', '\u3002', '\uff0e', '\uff61').Select(label => ToAscii(label, idn));
            return string.Join('.', labels).ToLowerInvariant();
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static string ToAscii(string label, IdnMapping idn)
    {
        if (!Ascii.IsValid(label))
            return idn.GetAscii(label);

        // The round trip throws for a label that is not valid Punycode.
        if (label.StartsWith("xn--", StringComparison.OrdinalIgnoreCase))
            return idn.GetAscii(idn.GetUnicode(label.ToLowerInvariant()));
        return label;
    }

    private static string? ParseIpv4(ReadOnlySpan<char> name)
    {
        var count = name.Count('.') + 1;
        if (count > 4)
            return null;
        long address = 0;
        var index = 0;
        foreach (var range in name.Split('.'))
        {
            index++;

            // The last number fills all the bytes that are left, so 127.1 is 127.0.0.1.
            var bits = index == count ? 8 * (5 - count) : 8;
            if (ParseNumber(name[range]) is not { } number || number >= 1L << bits)
                return null;
            address = (address << bits) | number;
        }
        return $"{address >> 24}.{(address >> 16) & 255}.{(address >> 8) & 255}.{address & 255}";
    }

    private static long? ParseNumber(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
            return null;
        var radix = text switch
        {
            ['0', 'x', ..] => 16,
            ['0', _, ..] => 8,
            _ => 10,
        };
        long number = 0;
        foreach (var character in radix == 16 ? text[2..] : text)
        {
            var digit = "0123456789abcdef".IndexOf(character);
            if (digit < 0 || digit >= radix)
                return null;
            number = Math.Min((number * radix) + digit, 1L << 40);
        }
        return number;
    }

    private static string? ParseIpv6(ReadOnlySpan<char> text)
    {
        if (
            text.ContainsAnyExcept(Ipv6Characters)
            || !IPAddress.TryParse(text, out var address)
            || address.AddressFamily != AddressFamily.InterNetworkV6
        )
        {
            return null;
        }

        // IPAddress prints some addresses with a dotted tail, which a URL never has.
        var printed = address.ToString();
        if (!printed.Contains('.'))
            return $"[{printed}]";
        var tail = BinaryPrimitives.ReadUInt32BigEndian(address.GetAddressBytes().AsSpan(12));
        return $"[{printed.AsSpan(0, printed.LastIndexOf(':'))}:{tail >> 16:x}:{tail & 0xffff:x}]";
    }
}
