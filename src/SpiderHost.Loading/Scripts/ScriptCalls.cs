using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using SpiderHost.Hosting;
using SpiderHost.Selectors;
using SpiderHost.Text;

namespace SpiderHost.Loading.Scripts;

/// <summary>
/// Reads a script's literal calls into SpiderHost: the arguments that it asks for, and queries that cannot work.
/// </summary>
internal sealed class ScriptCalls
{
    private static readonly Dictionary<string, Action<string>> QueryChecks = new()
    {
        [nameof(Response.Css)] = query => Query.Css(query),
        [nameof(Response.XPath)] = query => Query.XPath(query),
        [nameof(Response.JsonPath)] = query => Query.JsonPath(query),
        [nameof(Response.FollowLinks)] = query => Query.Any(query),
        [nameof(Response.Form)] = query => Query.Any(query),
        [nameof(Selector.Re)] = pattern => Patterns.Get(pattern),
        [nameof(Selector.ReFirst)] = pattern => Patterns.Get(pattern),
    };

    public ScriptCalls(Compilation compilation)
    {
        foreach (var tree in compilation.SyntaxTrees)
        {
            var model = compilation.GetSemanticModel(tree);
            foreach (var call in tree.GetRoot().DescendantNodes().OfType<InvocationExpressionSyntax>())
            {
                var name = (call.Expression.GetLastToken().Parent as SimpleNameSyntax)?.Identifier.Text ?? "";
                if (
                    (name == "Arg" || QueryChecks.ContainsKey(name))
                    && model.GetOperation(call)
                        is IInvocationOperation { TargetMethod.ContainingAssembly.Name: "SpiderHost" } operation
                    && operation.Arguments.OrderBy(each => each.Parameter!.Ordinal).ToList()
                        is [{ Value.ConstantValue.Value: string literal }, ..] arguments
                )
                {
                    Read(name, literal, arguments);
                }
            }
        }
    }

    public List<SpiderArgument> Arguments { get; } = [];

    public List<Diagnostic> Errors { get; } = [];

    private void Read(string method, string literal, List<IArgumentOperation> arguments)
    {
        if (method == "Arg")
        {
            var fallback = arguments.ElementAtOrDefault(1)?.Value;
            var shown = fallback?.ConstantValue is { HasValue: true, Value: string or null } constant
                ? (string?)constant.Value
                : fallback?.Syntax.ToString();
            if (!Arguments.Exists(argument => argument.Name == literal))
                Arguments.Add(new SpiderArgument(literal, IsRequired: fallback is null, shown));
            return;
        }
        try
        {
            QueryChecks[method](literal);
        }
        catch (QueryException error)
        {
            Errors.Add(
                Diagnostic.Create(
                    "SH0001",
                    "Queries",
                    error.Message,
                    DiagnosticSeverity.Error,
                    DiagnosticSeverity.Error,
                    isEnabledByDefault: true,
                    warningLevel: 0,
                    location: arguments[0].Syntax.GetLocation()
                )
            );
        }
    }
}
