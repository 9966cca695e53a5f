using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The job store's tables. Each grows at its end, which keeps inserts fast.</summary>
internal static class JobSchema
{
    public static StoreFormat Format { get; } =
        new(
            "job store",
            0x5370_486F,
            [
                """
                CREATE TABLE job (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
                CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
                CREATE TABLE requests (
                    id INTEGER PRIMARY KEY, host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL);
                CREATE INDEX frontier ON requests (host, rank);
                CREATE TABLE seen (id INTEGER PRIMARY KEY, hashes BLOB NOT NULL);
                CREATE TABLE details (id INTEGER PRIMARY KEY, hashes BLOB NOT NULL);
                CREATE TABLE items (id INTEGER PRIMARY KEY, type TEXT, item BLOB NOT NULL);
                CREATE TABLE held_items (
                    id INTEGER PRIMARY KEY, page INTEGER NOT NULL, released INTEGER NOT NULL,
                    type TEXT, item BLOB NOT NULL);
                CREATE INDEX held_by_page ON held_items (page, released);
                CREATE TABLE failures (
                    page INTEGER PRIMARY KEY, kind TEXT NOT NULL, cause TEXT NOT NULL, message TEXT NOT NULL,
                    url TEXT NOT NULL, referrer TEXT, taken INTEGER NOT NULL,
                    host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL);
                CREATE TABLE kept_responses (page INTEGER PRIMARY KEY, response BLOB NOT NULL);
                """,
            ]
        );
}
