namespace SpiderHost.Inference;

/// <summary>No spider can be inferred. The message says why, and what to do.</summary>
internal sealed class InferenceException(string message) : Exception(message);
