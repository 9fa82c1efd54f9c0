using System.Data.Common;
using Dapper;
using Npgsql;
using Quartz;

namespace RuinService.Api.Jobs.Storage;

/// <summary>Jobs in PostgreSQL, run by a Quartz cluster of all replicas.</summary>
internal sealed class PostgresJobDatabase(string connectionString) : JobDatabase
{
    private const int ConnectSeconds = 4;

    // Any number will do that no other user of the database takes: this one spells "RuinJobs".
    private const long AdvisoryLock = 0x5275696E4A6F6273;

    private readonly string _connectionString = WithDefaults(connectionString);

    public override bool IsClustered => true;

    public override bool MayHoldJobs => true;

    public override int Connections => 8;

    public override string BytesType => "BYTEA";

    public override async Task<DbConnection> OpenAsync(CancellationToken cancellation)
    {
        var connection = new NpgsqlConnection(_connectionString);
        await connection.OpenAsync(cancellation);
        return connection;
    }

    public override async Task<DbTransaction> BeginExclusiveAsync(DbConnection connection)
    {
        DbTransaction transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync("SELECT pg_advisory_xact_lock(@AdvisoryLock)", new { AdvisoryLock }, transaction);
        return transaction;
    }

    public override Task<Action<IPersistentStoreBuilder>?> TryJoinScheduleAsync(CancellationToken cancellation) =>
        Task.FromResult<Action<IPersistentStoreBuilder>?>(store =>
        {
            store.UsePostgres(NpgsqlFactory.Instance, _connectionString);
            store.UseClustering(cluster =>
            {
                cluster.CheckinInterval = TimeSpan.FromSeconds(2);
                cluster.CheckinMisfireThreshold = TimeSpan.FromSeconds(8);
            });
        });

    private static string WithDefaults(string connectionString)
    {
        var given = new DbConnectionStringBuilder { ConnectionString = new NpgsqlConnectionStringBuilder(connectionString).ToString() };
        var defaults = new NpgsqlConnectionStringBuilder
        {
            // A caller should hear soon that the database is down.
            Timeout = ConnectSeconds,

            // The runtime image has no Kerberos library, and the driver would complain of it on every connection.
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (string key in given.Keys)
        {
            defaults[key] = given[key];
        }

        return defaults.ToString();
    }
}
