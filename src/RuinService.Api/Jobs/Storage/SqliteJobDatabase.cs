using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using Quartz;

namespace RuinService.Api.Jobs.Storage;

/// <summary>Jobs in a directory, which several processes may share.</summary>
/// <remarks>
/// Quartz cannot cluster on SQLite, and a second scheduler would take the first one's running jobs for crashed. So every process
/// accepts and reports on jobs, but only the holder of a file lock runs them. The system frees the lock when its holder dies.
/// </remarks>
internal sealed class SqliteJobDatabase(string? directory) : JobDatabase, IDisposable
{
    public const string JobsFile = "jobs.db";

    // Quartz keeps a file of its own, so that its long write transactions never hold up a caller.
    private const string ScheduleFile = "schedule.db";

    private readonly string _directory = string.IsNullOrWhiteSpace(directory) ? DefaultDirectory() : Path.GetFullPath(directory);
    private FileStream? _scheduleLock;

    public override bool IsClustered => false;

    public override bool MayHoldJobs => File.Exists(Path.Combine(_directory, JobsFile));

    // The driver blocks its thread while it waits for a writer.
    public override int Connections => 1;

    public override string BytesType => "BLOB";

    public override Task<DbConnection> OpenAsync(CancellationToken cancellation) => OpenAsync(JobsFile, cancellation);

    // The driver begins with BEGIN IMMEDIATE, which takes the database's one write lock.
    public override Task<DbTransaction> BeginExclusiveAsync(DbConnection connection) => connection.BeginTransactionAsync().AsTask();

    public override async Task<Action<IPersistentStoreBuilder>?> TryJoinScheduleAsync(CancellationToken cancellation)
    {
        try
        {
            _scheduleLock ??= File.Open(Path.Combine(_directory, "schedule.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }

        await using DbConnection inWalMode = await OpenAsync(ScheduleFile, cancellation);
        return store => store.UseSqlite(SqliteFactory.Instance, ConnectionString(ScheduleFile));
    }

    public void Dispose()
    {
        foreach (string file in _scheduleLock is not null || MayHoldJobs ? (string[])[JobsFile, ScheduleFile] : [])
        {
            // Closing the last connection folds the write-ahead log into the file.
            using var connection = new SqliteConnection(ConnectionString(file));
            SqliteConnection.ClearPool(connection);
        }

        _scheduleLock?.Dispose();
    }

    private static string DefaultDirectory()
    {
        string data = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return Path.Combine(data.Length > 0 ? data : Path.GetTempPath(), "RuinService");
    }

    private async Task<DbConnection> OpenAsync(string file, CancellationToken cancellation)
    {
        // Requests and results are their callers' business, so other users of the machine may not read them.
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(_directory)
            : Directory.CreateDirectory(_directory, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

        var connection = new SqliteConnection(ConnectionString(file));
        try
        {
            await connection.OpenAsync(cancellation);
            await connection.ExecuteAsync("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    private string ConnectionString(string file) =>
        new SqliteConnectionStringBuilder { DataSource = Path.Combine(_directory, file), DefaultTimeout = 10 }.ToString();
}
