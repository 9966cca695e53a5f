using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;

namespace SpiderHost.Engine.Tests;

public class SqliteStoreTests : JobStoreContract
{
    private protected override JobStore Open() => SqliteJobStore.Open(Root, Secrets);
}
