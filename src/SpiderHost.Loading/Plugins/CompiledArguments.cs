using System.Buffers.Binary;
using System.Reflection;
using SpiderHost.Hosting;

namespace SpiderHost.Loading.Plugins;

/// <summary>
/// Finds a compiled spider's literal Arg calls in its IL: a string, perhaps a constant default, then the call.
/// </summary>
internal static class CompiledArguments
{
    private const BindingFlags Declared =
        BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.DeclaredOnly;

    private const byte LoadString = 0x72;
    private const byte StringTable = 0x70;
    private const byte Call = 0x28;

    public static List<SpiderArgument> Of(Type spider) =>
        [
            .. TypesOf(spider)
                .SelectMany(type => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)))
                .SelectMany(In)
                .DistinctBy(argument => argument.Name),
        ];

    // Async methods and lambdas are compiled into nested classes.
    private static IEnumerable<Type> TypesOf(Type? type)
    {
        if (type is null || type.Assembly == typeof(Spider).Assembly || type == typeof(object))
            return [];
        var generated = type.GetNestedTypes(Declared).Where(nested => nested.Name.StartsWith('<'));
        return [type, .. generated, .. TypesOf(type.BaseType)];
    }

    private static IEnumerable<SpiderArgument> In(MethodBase method)
    {
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at + 10 <= code.Length; at++)
        {
            if (
                code[at] == LoadString
                && code[at + 4] == StringTable
                && Read(method.Module, code.AsSpan(at)) is var (argument, length)
            )
            {
                yield return argument;
                at += length;
            }
        }
    }

    private static (SpiderArgument, int Length)? Read(Module module, ReadOnlySpan<byte> code)
    {
        static int Number(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt32LittleEndian(bytes);
        try
        {
            // After the name's ldstr comes the default, if any: ldstr, ldnull, ldc.i4.m1 to ldc.i4.8, ldc.i4.s or
            // ldc.i4.
            var (fallback, length) = code[5..] switch
            {
                [LoadString, _, _, _, StringTable, ..] => (module.ResolveString(Number(code[6..])), 10),
                [0x14, ..] => (null, 6),
                [>= 0x15 and <= 0x1E and var small, ..] => ($"{small - 0x16}", 6),
                [0x1F, var medium, ..] => ($"{(sbyte)medium}", 7),
                [0x20, ..] => ($"{Number(code[6..])}", 10),
                _ => (null, 5),
            };
            return
                code[length..] is [Call, _, _, _, _, ..]
                && module.ResolveMethod(Number(code[(length + 1)..])) is { Name: "Arg" } called
                && called.DeclaringType == typeof(Spider)
                && (called.GetParameters().Length == 1) == (length == 5)
                ? (
                    new SpiderArgument(module.ResolveString(Number(code[1..])), IsRequired: length == 5, fallback),
                    length
                )
                : null;
        }
        catch (Exception error) when (error is ArgumentException or BadImageFormatException)
        {
            // Those bytes were part of another instruction.
            return null;
        }
    }
}
