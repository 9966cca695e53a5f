using System.Collections.Concurrent;
using System.Reflection;
using SpiderHost.Text;

namespace SpiderHost.Spiders;

/// <summary>Finds a spider's callbacks by name, private and inherited ones too.</summary>
internal sealed class CallbackTable(Spider spider)
{
    private const BindingFlags Declared =
        BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.DeclaredOnly;

    private readonly ConcurrentDictionary<string, Callback> _callbacks = new();
    private readonly ConcurrentDictionary<string, ErrorCallback> _errorCallbacks = new();

    public Callback Find(string name) =>
        _callbacks.TryGetValue(name, out var known) ? known : _callbacks[name] = (Callback)Bind(name, typeof(Callback));

    public ErrorCallback FindForErrors(string name) =>
        _errorCallbacks.GetOrAdd(name, _ => (ErrorCallback)Bind(name, typeof(ErrorCallback)));

    public bool IsOverridden(string name, int? parameterCount = null) =>
        Methods()
            .Any(method =>
                method.Name == name
                && method.DeclaringType!.Assembly != typeof(Spider).Assembly
                && method.GetBaseDefinition().DeclaringType!.Assembly == typeof(Spider).Assembly
                && (parameterCount is null || method.GetParameters().Length == parameterCount)
            );

    private Delegate Bind(string name, Type delegateType)
    {
        var parameter = delegateType == typeof(Callback) ? typeof(Response) : typeof(Failure);
        var candidates = Methods()
            .Where(method =>
                typeof(IAsyncEnumerable<object>).IsAssignableFrom(method.ReturnType)
                && method.GetParameters() is [var only]
                && only.ParameterType == parameter
            )
            .ToList();
        var method = candidates.Find(each => each.Name == name)
            ?? throw new MissingCallbackException(
                $"The spider has no method IAsyncEnumerable<object> {name}({parameter.Name})."
                    + Spelling.Suggest(name, candidates.Select(each => each.Name))
            );
        return method.CreateDelegate(delegateType, method.IsStatic ? null : spider);
    }

    private IEnumerable<MethodInfo> Methods()
    {
        for (var type = spider.GetType(); type is not null; type = type.BaseType)
        {
            foreach (var method in type.GetMethods(Declared))
                yield return method;
        }
    }
}

/// <summary>A request names a callback that the spider does not have.</summary>
internal sealed class MissingCallbackException(string message) : UsageException(message);
