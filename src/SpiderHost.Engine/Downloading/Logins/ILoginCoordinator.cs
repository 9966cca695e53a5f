namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>Lets the processes that work on a job share one login.</summary>
internal interface ILoginCoordinator
{
    /// <summary>Runs the login, or gives false if another process has just logged the session in.</summary>
    Task<bool> LogIn(string session, Func<Task> logIn);
}
