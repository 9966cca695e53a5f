using System.IO.Compression;
using System.Text.RegularExpressions;

namespace SpiderHost.Engine.Outputs.Files;

/// <summary>
/// MiniExcel writes an emoji as two escapes, which Excel reads but other programs show as they stand. This undoes them.
/// </summary>
internal static partial class WorkbookRepair
{
    public static void Copy(string workbook, Stream target)
    {
        using var source = ZipFile.OpenRead(workbook);
        using var copy = new ZipArchive(target, ZipArchiveMode.Create, leaveOpen: true);
        var block = new char[1 << 15];
        foreach (var entry in source.Entries)
        {
            using var reader = new StreamReader(entry.Open());
            using var writer = new StreamWriter(copy.CreateEntry(entry.FullName).Open());
            var rest = "";
            while (reader.Read(block) is > 0 and var count)
            {
                // No escape spans the start of a tag.
                var text = rest + new string(block, 0, count);
                var end = Math.Max(0, text.LastIndexOf('<'));
                writer.Write(
                    Pair().Replace(text[..end], pair => $"{CharacterOf(pair.Groups[1])}{CharacterOf(pair.Groups[2])}")
                );
                rest = text[end..];
            }
            writer.Write(rest);
        }
    }

    private static char CharacterOf(Group hex) => (char)Convert.ToInt32(hex.Value, 16);

    [GeneratedRegex("_x(D[89AB][0-9A-F]{2})__x(D[C-F][0-9A-F]{2})_")]
    private static partial Regex Pair();
}
