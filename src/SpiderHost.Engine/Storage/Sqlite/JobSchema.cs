using SpiderHost.Shared.Sqlite;

namespace SpiderHost.Engine.Storage.Sqlite;

/// <summary>The job store's tables. Each grows at its end, which keeps inserts fast.</summary>
internal static class JobSchema
{
    /// <summary>Shows a version 1 store as a current one, to a reader that may not change the file.</summary>
    public const string ViewsOfVersion1 = """
        CREATE TEMP VIEW items AS
            SELECT id, type, item, NULL AS partial, NULL AS removes, NULL AS removed FROM main.items;
        CREATE TEMP VIEW failures AS
            SELECT page, kind, cause, message, url, referrer, taken, NULL AS reply, 0 AS suspicion
                FROM main.failures;
        """;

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
                // Version 1 kept a copy of each item that a failed page gave. The copies tell which items are that
                // page's.
                """
                ALTER TABLE items ADD COLUMN page INTEGER;
                ALTER TABLE items ADD COLUMN partial INTEGER;
                ALTER TABLE items ADD COLUMN removes INTEGER;
                ALTER TABLE items ADD COLUMN removed INTEGER;
                WITH copies AS (
                    SELECT page, item, row_number() OVER (PARTITION BY item ORDER BY page) AS number
                    FROM (SELECT DISTINCT page, item FROM held_items WHERE released)
                ), originals AS (
                    SELECT id, item, row_number() OVER (PARTITION BY item ORDER BY id DESC) AS number
                    FROM items WHERE item IN (SELECT item FROM copies)
                )
                UPDATE items SET page = copies.page, partial = 1
                    FROM originals JOIN copies USING (item, number) WHERE items.id = originals.id;
                CREATE INDEX items_by_page ON items (page) WHERE page IS NOT NULL;
                CREATE INDEX removals ON items (removes) WHERE removes IS NOT NULL;
                DELETE FROM held_items WHERE released;
                DROP INDEX held_by_page;
                ALTER TABLE held_items DROP COLUMN released;
                CREATE INDEX held_by_page ON held_items (page);
                ALTER TABLE failures RENAME TO old_failures;
                CREATE TABLE failures (page INTEGER NOT NULL, kind TEXT NOT NULL, cause TEXT NOT NULL,
                    message TEXT NOT NULL, url TEXT NOT NULL, referrer TEXT, taken INTEGER NOT NULL,
                    host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL,
                    reply TEXT, listing TEXT, first_page INTEGER NOT NULL, suspicion INTEGER NOT NULL);
                INSERT INTO failures SELECT *, NULL, NULL, 0, 0 FROM old_failures;
                DROP TABLE old_failures;
                CREATE INDEX failures_by_page ON failures (page);
                """,
                """
                CREATE TABLE incomplete (
                    page INTEGER PRIMARY KEY, host TEXT NOT NULL, rank INTEGER NOT NULL, request BLOB NOT NULL,
                    leaf INTEGER NOT NULL, queries TEXT NOT NULL, code TEXT NOT NULL, dropped BLOB,
                    due INTEGER NOT NULL);
                CREATE INDEX due_pages ON incomplete (leaf) WHERE due;
                CREATE TABLE lines (id INTEGER PRIMARY KEY, lines BLOB NOT NULL);
                CREATE TABLE visits (id INTEGER PRIMARY KEY, visits BLOB NOT NULL);
                """,
            ]
        );
}
