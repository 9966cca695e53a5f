namespace SpiderHost;

// Logins, credentials and cookies.
public abstract partial class Spider
{
    /// <summary>
    /// The cookies of the usual session; within <c>LogIn</c>, those of the session that is logging in.
    /// </summary>
    protected ICookies Cookies => Context.CookiesOf(null);

    /// <summary>Basic, Bearer, API-key and OAuth credentials, each sent to its own origin only.</summary>
    protected virtual IEnumerable<Credential> Credentials => [];

    /// <summary>The cookies of a named session.</summary>
    protected ICookies CookiesOf(string session) => Context.CookiesOf(session);

    /// <summary>
    /// Logs in, with <c>Fetch</c>. It runs before the first request, and again when <see cref="IsLoggedOut"/> says so.
    /// </summary>
    protected virtual Task LogIn() => Task.CompletedTask;

    /// <summary>
    /// Logs one of several sessions in, when it is first used. What it fetches belongs to that session.
    /// </summary>
    protected virtual Task LogIn(string session) => LogIn();

    /// <summary>
    /// Whether a response, of any status, shows that the login has expired. If so, its request is sent again.
    /// </summary>
    protected virtual bool IsLoggedOut(Response response) => false;

    /// <summary>Runs last, once for each session that logged in.</summary>
    protected virtual Task LogOut() => Task.CompletedTask;

    /// <summary>As <see cref="LogOut()"/>, with the session's name.</summary>
    protected virtual Task LogOut(string session) => LogOut();

    internal IEnumerable<Credential> ListCredentials() => Credentials;

    internal Task RunLogIn(string session) => LogIn(session);

    internal Task RunLogOut(string session) => LogOut(session);

    internal bool LooksLoggedOut(Response response) => IsLoggedOut(response);
}
