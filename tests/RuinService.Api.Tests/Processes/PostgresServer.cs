using Dapper;
using Npgsql;

namespace RuinService.Api.Tests.Processes;

/// <summary>A PostgreSQL server of a test's own, on loopback, deleted afterwards.</summary>
internal sealed class PostgresServer : IAsyncDisposable
{
    private readonly string _data = Path.Combine(Path.GetTempPath(), $"ruin-postgres-{Guid.NewGuid():N}");
    private readonly int _port = Command.FreePort();

    /// <summary>Where the server's programs are, or null. Debian keeps them off the path.</summary>
    public static string? Programs { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Concat(Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql").OrderDescending().Select(version => $"{version}/bin") : [])
        .FirstOrDefault(directory => File.Exists(Path.Combine(directory, "initdb")) && File.Exists(Path.Combine(directory, "pg_ctl")));

    public string ConnectionString => $"Host=127.0.0.1;Port={_port};Database=postgres;Username=ruin";

    public static async Task<PostgresServer> CreateAsync()
    {
        var server = new PostgresServer();
        await server.RunAsync("initdb", "--username=ruin", "--auth=trust", "--no-sync", "--no-locale", "--encoding=UTF8");
        return server;
    }

    public Task StartAsync() =>
        RunAsync("pg_ctl", "start", "--wait", "--timeout=180", $"--log={_data}/log", $"--options=-p {_port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=");

    /// <summary>Stops without a checkpoint, as a power cut would.</summary>
    public Task CrashAsync() => RunAsync("pg_ctl", "stop", "--wait", "--mode=immediate");

    public async Task<T> QueryAsync<T>(string statement)
    {
        await using var connection = new NpgsqlConnection($"{ConnectionString};Pooling=false;GSS Encryption Mode=Disable");
        return await connection.ExecuteScalarAsync<T>(statement);
    }

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(Path.Combine(_data, "postmaster.pid")))
        {
            await CrashAsync();
        }

        Directory.Delete(_data, recursive: true);
    }

    private Task RunAsync(string program, params string[] arguments)
    {
        Assert.True(Programs is not null, "PostgreSQL is not installed, and with CI=true its tests may not be skipped.");

        // PostgreSQL refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? [File.Exists("/usr/sbin/runuser") ? "/usr/sbin/runuser" : "runuser", "-u", "postgres", "--"] : [];
        return Command.RunAsync([.. user, Path.Combine(Programs, program), $"--pgdata={_data}", .. arguments]);
    }
}

/// <summary>A test that needs PostgreSQL. Where that is not installed it is skipped, but fails if CI is true.</summary>
internal sealed class PostgresFactAttribute : FactAttribute
{
    public PostgresFactAttribute()
    {
        if (PostgresServer.Programs is null && !string.Equals(Environment.GetEnvironmentVariable("CI"), "true", StringComparison.OrdinalIgnoreCase))
        {
            Skip = "PostgreSQL is not installed: initdb and pg_ctl are neither on the path nor under /usr/lib/postgresql.";
        }
    }
}
