using SpiderHost.Engine.Storage;
using SpiderHost.Engine.Storage.Sqlite;
using SpiderHost.Hosting;

namespace SpiderHost.Engine.Tests;

public class SqliteStoreTests : JobStoreContract
{
    private protected override JobStore Open() => SqliteJobStore.Open(Root, Secrets);
}
