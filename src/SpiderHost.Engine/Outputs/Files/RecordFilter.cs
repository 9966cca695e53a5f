namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// Copies JSON Lines, a JSON array or XML without some records. Each record starts on a line of its own.
/// </summary>
internal static class RecordFilter
{
    private static ReadOnlySpan<byte> Separators => ", \t\r\n"u8;

    /// <summary>A record without the separators between it and its neighbours.</summary>
    public static byte[] Trim(byte[] record) => record.AsSpan().Trim(Separators).ToArray();

    public static void Copy(string path, Stream target, StaleRecords stale)
    {
        byte[] kept = [];
        foreach (var record in Records(path))
        {
            if (!stale.Take(Trim(record)))
            {
                target.Write(kept);
                kept = record;
            }
            else if (kept is [.., (byte)',', (byte)'\n'] && record is not [.., (byte)',', (byte)'\n'])
            {
                // The record before this one is now the last of its array.
                kept = [.. kept[..^2], (byte)'\n'];
            }
        }

        target.Write(kept);
    }

    private static IEnumerable<byte[]> Records(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var record = new MemoryStream();
        for (int next; (next = file.ReadByte()) >= 0;)
        {
            record.WriteByte((byte)next);
            if (next != '\n' || IsOpenElement(record.GetBuffer().AsSpan(0, (int)record.Length)))
                continue;
            yield return record.ToArray();
            record.SetLength(0);
        }

        yield return record.ToArray();
    }

    // In XML, an item's text may hold line breaks.
    private static bool IsOpenElement(ReadOnlySpan<byte> lines) =>
        lines.StartsWith("<item>"u8) && !lines.TrimEnd(Separators).EndsWith("</item>"u8);
}
