using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Scripting;
using SpiderHost.Hosting;
using SpiderHost.Items;
using SpiderHost.Loading.Scripts;

namespace SpiderHost.Loading.Shell;

/// <summary>Evaluates C# piece by piece, keeping its variables.</summary>
internal sealed class ScriptShell(ShellGlobals globals)
{
    private ScriptState<object>? _state;

    /// <summary>
    /// False while a brace, a string or a statement is still open. A declaration may lack its semicolon.
    /// </summary>
    public static bool IsComplete(string code) =>
        SyntaxFactory.IsCompleteSubmission(Parse(code))
        || (
            Parse($"{code};") is var closed
            && !closed.GetDiagnostics().Any()
            && closed.GetCompilationUnitRoot().Members is [] or [.., FieldDeclarationSyntax]
        );

    /// <summary>
    /// What to print for the code's value; null if it has none. A mistake is a <see cref="UsageException"/>.
    /// </summary>
    public async Task<string?> Evaluate(string code)
    {
        try
        {
            _state ??= await CSharpScript.RunAsync(
                "",
                ScriptCompiler.Options.WithReferences(LibraryResolver.HostReferences),
                globals
            );
            var script = _state.Script.ContinueWith(
                SyntaxFactory.IsCompleteSubmission(Parse(code)) ? code : $"{code};"
            );
            _state = await script.RunFromAsync(_state, catchException: _ => true);
            if (_state.Exception is { } error)
                throw new UsageException(ScriptError.Headline(error));
            if (_state.ReturnValue is null && !EndsInValue(script.GetCompilation()))
                return null;
            return Show(_state.ReturnValue);
        }
        catch (CompilationErrorException error)
        {
            throw new UsageException(
                string.Join(
                    '\n',
                    error.Diagnostics.Select(each =>
                        $"error {each.Id}: {each.GetMessage(CultureInfo.InvariantCulture)}"
                    )
                )
            );
        }
        catch (Exception error) when (error is not UsageException)
        {
            // A lazy sequence runs only as it is shown.
            throw new UsageException(ScriptError.Headline(error));
        }
    }

    private static SyntaxTree Parse(string code) =>
        SyntaxFactory.ParseSyntaxTree(code, new CSharpParseOptions(kind: SourceCodeKind.Script));

    private static bool EndsInValue(Compilation compilation) =>
        compilation.SyntaxTrees.Last() is var tree
        && tree.GetCompilationUnitRoot().Members.LastOrDefault()
            is GlobalStatementSyntax { Statement: ExpressionStatementSyntax { SemicolonToken.IsMissing: true } last }
        && compilation.GetSemanticModel(tree).GetTypeInfo(last.Expression).Type?.SpecialType != SpecialType.System_Void;

    private static string Show(object? value)
    {
        try
        {
            return value switch
            {
                null => "null",
                Selector or Request or Response => value.ToString()!,
                Field field => $"A field for {field}. Try it with response.Read(...).",
                IEnumerable<Selector> or IEnumerable<Request> => PlainJson.ToText(
                    ((IEnumerable<object>)value).Select(each => each.ToString())
                ),
                _ => PlainValue.ToText(PlainValue.From(value)),
            };
        }
        catch (UsageException)
        {
            return $"{value}";
        }
    }
}
