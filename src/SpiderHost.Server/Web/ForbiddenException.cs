namespace SpiderHost.Server.Web;

/// <summary>A call that this server is not set up to allow. It is answered with 403.</summary>
internal sealed class ForbiddenException(string message) : Exception(message);
