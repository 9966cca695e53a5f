using SpiderHost.Engine.Storage;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Downloading.Logins;

/// <summary>
/// The user names and passwords in start URLs. As in a browser, each serves the rest of its origin too, so they are
/// kept in the job.
/// </summary>
internal sealed class UrlCredentials
{
    private const string RecordKey = "userInfo";

    private readonly JobStore _store;
    private readonly Secrets _secrets;
    private readonly Item _userInfoByOrigin;

    public UrlCredentials(JobStore store, Secrets secrets)
    {
        _store = store;
        _secrets = secrets;
        _userInfoByOrigin = store.ReadShared(RecordKey) ?? [];
        store.SharedRecordChanged += ApplyStored;
    }

    public Credential? For(Request request)
    {
        if (UserInfoFor(request)?.Split(':', 2).Select(Uri.UnescapeDataString).ToList() is not [var user, .. var rest])
            return null;
        var password = rest.FirstOrDefault("");
        _secrets.Protect("password", password);
        return Credential.Basic(request.Address.Origin, user, password);
    }

    private void ApplyStored(string key, Item? stored)
    {
        if (key != RecordKey || stored is null)
            return;
        lock (_userInfoByOrigin)
        {
            foreach (var (origin, userInfo) in stored)
                _userInfoByOrigin[origin] = userInfo;
        }
    }

    private string? UserInfoFor(Request request)
    {
        var url = request.Address;
        Item changed;
        lock (_userInfoByOrigin)
        {
            if (url.UserInfo.Length == 0)
                return _userInfoByOrigin.Count == 0 ? null : _userInfoByOrigin[url.Origin] as string;
            var isStartUrl = request is { Depth: 0, DownloadState.HasLeftOrigin: false };
            if (!isStartUrl || url.UserInfo.Equals(_userInfoByOrigin[url.Origin]))
                return url.UserInfo;
            _userInfoByOrigin[url.Origin] = url.UserInfo;
            changed = new Item(_userInfoByOrigin);
        }

        _store.WriteShared(RecordKey, changed);
        return url.UserInfo;
    }
}
