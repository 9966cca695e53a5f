namespace SpiderHost.Testing;

/// <summary>
/// A real PostgreSQL or MariaDB server on loopback, with an empty database that is read through the server's own
/// client.
/// </summary>
public sealed class DatabaseServer : IDisposable
{
    public const string Password = "p@ss#word/1";

    private readonly TempFolder _folder = new();
    private readonly int _port = ChildProcess.FreePort();
    private readonly bool _isPostgres;
    private ChildProcess _server;

    private DatabaseServer(bool isPostgres) => _isPostgres = isPostgres;

    /// <summary>Without the password.</summary>
    public string Url =>
        $"{(_isPostgres ? "postgres" : "mysql")}://tester@127.0.0.1:{_port}/{(_isPostgres ? "postgres" : "shop")}";

    private static string PostgresBin => Needs.Path("/usr/lib/postgresql/15/bin", "Debian's postgresql-15");

    public static async Task<DatabaseServer> Start(string scheme)
    {
        var server = new DatabaseServer(scheme == "postgres");
        try
        {
            await server.Create();
            await server.Start();
            return server;
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    /// <summary>A line for each row, with | between its columns.</summary>
    public async Task<string[]> Query(string sql)
    {
        using var client = await Client(sql).Exit();
        return [.. client.Lines.Select(line => line.Replace('\t', '|'))];
    }

    /// <summary>Ends PostgreSQL as a crash would, with no checkpoint.</summary>
    public async Task Crash()
    {
        await _server.Signal("QUIT");
        await _server.Exit(null);
    }

    public async Task Start()
    {
        _server = _isPostgres
            ? AsUser(
                $"{PostgresBin}/postgres",
                "-D",
                _folder["data"],
                "-p",
                $"{_port}",
                "-h",
                "127.0.0.1",
                "-k",
                "",
                "-c",
                "fsync=off"
            )
            : new ChildProcess(
                Needs.Program("mariadbd", "mariadb-server-core"),
                [
                    .. MariaOptions(),
                    $"--port={_port}",
                    "--bind-address=127.0.0.1",
                    $"--socket={_folder["socket"]}",
                    $"--init-file={_folder["init.sql"]}",
                ]
            );
        await _server.Listening(_port);
        await Wait.Until(() =>
        {
            using var probe = Client("SELECT 1").Exit(null).GetAwaiter().GetResult();
            return probe.ExitCode == 0;
        });
    }

    public void Dispose()
    {
        _server?.Dispose();
        _folder.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private static ChildProcess AsUser(params string[] command) =>
        Environment.IsPrivilegedProcess
            ? new("setpriv", ["--reuid=nobody", "--regid=nogroup", "--clear-groups", .. command], "/")
            : new(command[0], command[1..], "/");

    private string[] MariaOptions() =>
        [
            "--no-defaults",
            $"--datadir={_folder["data"]}",
            $"--user={Environment.UserName}",
            "--innodb-log-file-size=8M",
        ];

    private ChildProcess Client(string sql) =>
        _isPostgres
            ? new(
                $"{PostgresBin}/psql",
                ["-XAtq", "-P", "null=NULL", "-v", "ON_ERROR_STOP=1", "-c", sql, Url],
                variables: new Dictionary<string, string> { ["PGPASSWORD"] = Password }
            )
            : new(
                Needs.Program("mariadb", "mariadb-client-core"),
                [
                    "--no-defaults",
                    "--default-character-set=utf8mb4",
                    "-rNB",
                    "-h127.0.0.1",
                    $"-P{_port}",
                    "-utester",
                    $"-p{Password}",
                    "shop",
                    "-e",
                    $"SET sql_mode = 'ANSI_QUOTES'; {sql}",
                ]
            );

    private async Task Create()
    {
        _folder.Write("password", Password);
        _folder.Write(
            "init.sql",
            $"CREATE DATABASE shop;\nCREATE USER tester@'127.0.0.1' IDENTIFIED BY '{Password}';\nGRANT ALL ON *.* "
                + "TO tester@'127.0.0.1';\n"
        );
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(_folder.Root, (UnixFileMode)0b111_111_111);
        using var setup = await (
            _isPostgres
                ? AsUser(
                    $"{PostgresBin}/initdb",
                    "-D",
                    _folder["data"],
                    "-U",
                    "tester",
                    "--pwfile",
                    _folder["password"],
                    "-A",
                    "scram-sha-256",
                    "-E",
                    "UTF8",
                    "--locale=C",
                    "--no-sync"
                )
                : new ChildProcess(
                    Needs.Program("mariadb-install-db", "mariadb-server-core"),
                    [.. MariaOptions(), "--force", "--skip-test-db", "--skip-name-resolve"]
                )
        ).Exit();
    }
}
