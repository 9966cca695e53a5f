using System.IO.Hashing;
using System.Text;
using SpiderHost.Hosting;
using SpiderHost.Loading.Sources;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// One file for each script, holding its last compile. It counts only while every source and library, the host and the
/// runtime are the same. A cache that is damaged or cannot be written costs a compile and nothing else.
/// </summary>
internal sealed class ScriptCache(string folder)
{
    private const int FormatVersion = 1;
    private const int ChecksumLength = 8;

    private static readonly string Host =
        $"{FormatVersion} {Environment.Version} {typeof(Spider).Module.ModuleVersionId} "
        + typeof(ScriptCache).Module.ModuleVersionId;

    public CompiledScript? Find(string scriptPath)
    {
        try
        {
            var bytes = File.Exists(PathOf(scriptPath)) ? File.ReadAllBytes(PathOf(scriptPath)) : [];
            if (
                bytes.Length < ChecksumLength
                || !bytes.AsSpan().EndsWith(XxHash3.Hash(bytes.AsSpan(..^ChecksumLength)))
            )
                return null;
            using var reader = new BinaryReader(new MemoryStream(bytes));
            return reader.ReadString() == Host && Read(reader) is var script && SourceFiles.AreUnchanged(script.Sources)
                ? script
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Save(string scriptPath, CompiledScript script)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content, Encoding.UTF8);
        writer.Write(Host);
        Write(writer, script);
        writer.Write(XxHash3.Hash(content.ToArray()));
        try
        {
            PrivateFolder.WriteFile(PathOf(scriptPath), content.ToArray());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next run compiles again.
        }
    }

    private static CompiledScript Read(BinaryReader reader)
    {
        List<T> Many<T>(Func<T> read) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];
        return new CompiledScript(
            reader.ReadBytes(reader.ReadInt32()),
            reader.ReadBytes(reader.ReadInt32()),
            reader.ReadString()
        )
        {
            Sources = Many(() => KeyValuePair.Create(reader.ReadString(), reader.ReadString())).ToDictionary(),
            Libraries = Many(reader.ReadString),
            Plugins = Many(reader.ReadString),
            Arguments = Many(() =>
                new SpiderArgument(
                    reader.ReadString(),
                    reader.ReadBoolean(),
                    reader.ReadBoolean() ? reader.ReadString() : null
                )
            ),
            Warnings = Many(reader.ReadString),
        };
    }

    private static void Write(BinaryWriter writer, CompiledScript script)
    {
        void Many<T>(IReadOnlyCollection<T> values, Action<T> write)
        {
            writer.Write(values.Count);
            foreach (var value in values)
                write(value);
        }

        Many(script.Assembly, writer.Write);
        Many(script.Symbols, writer.Write);
        writer.Write(script.SpiderType);
        Many(script.Sources, source =>
        {
            writer.Write(source.Key);
            writer.Write(source.Value);
        });
        Many(script.Libraries, writer.Write);
        Many(script.Plugins, writer.Write);
        Many(script.Arguments, argument =>
        {
            writer.Write(argument.Name);
            writer.Write(argument.IsRequired);
            writer.Write(argument.Default is not null);
            if (argument.Default is not null)
                writer.Write(argument.Default);
        });
        Many(script.Warnings, writer.Write);
    }

    private string PathOf(string scriptPath) =>
        Path.Combine(folder, $"{Path.GetFileNameWithoutExtension(scriptPath)}-{Hash.Key(scriptPath)}.bin");
}
