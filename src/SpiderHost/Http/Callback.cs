using System.Reflection;

namespace SpiderHost;

/// <summary>A method of the spider that reads a page. It yields requests, items, or sequences of those.</summary>
public delegate IAsyncEnumerable<object?> Callback(Response response);

/// <summary>
/// A method of the spider that takes a request's failure. It yields what a <see cref="Callback"/> does.
/// </summary>
public delegate IAsyncEnumerable<object?> ErrorCallback(Failure failure);

internal static class CallbackName
{
    /// <summary>A request keeps its callback's name only, so that it can be stored and outlive the code.</summary>
    public static string? Of(Delegate? callback) =>
        callback?.Method switch
        {
            null => null,
            MethodInfo method when method.Name.Contains('<') => throw new UsageException(
                "A callback cannot be a lambda or a local function, because requests are stored. "
                    + "Pass a method of the spider, "
                    + "and carry values to it in Meta (request.WithMeta(name, value)), "
                    + "or await Fetch(request) in place."
            ),
            MethodInfo method when !typeof(Spider).IsAssignableFrom(method.DeclaringType) => throw new UsageException(
                $"The callback {method.Name} is not a method of the spider. Move it into the spider's class."
            ),
            MethodInfo method => method.Name,
        };
}
