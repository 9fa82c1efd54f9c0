using System.Data.Common;
using Dapper;

namespace RuinService.Api.Jobs.Storage;

/// <summary>Creates the job tables and brings older ones up to date, in one transaction that replicas take in turn.</summary>
internal static class JobSchema
{
    // Migration i leads from version i to version i + 1. Add to the end; never edit one that was released.
    // Times are milliseconds since 1970 in UTC, which both databases store and compare alike.
    private static readonly Func<JobDatabase, string>[] Migrations =
    [
        database => $"""
            CREATE TABLE ruin_jobs (
                id TEXT PRIMARY KEY,
                owner TEXT NOT NULL,
                idempotency_key TEXT,
                request_hash TEXT NOT NULL,
                route TEXT NOT NULL,
                status TEXT NOT NULL,
                progress DOUBLE PRECISION NOT NULL,
                attempts INTEGER NOT NULL,
                run TEXT,
                created_at BIGINT NOT NULL,
                started_at BIGINT,
                seen_at BIGINT NOT NULL,
                finished_at BIGINT,
                result_status INTEGER,
                UNIQUE (owner, idempotency_key));
            CREATE INDEX ruin_jobs_by_owner ON ruin_jobs (owner, id);
            CREATE INDEX ruin_jobs_by_finish ON ruin_jobs (finished_at);
            CREATE TABLE ruin_job_requests (
                id TEXT PRIMARY KEY REFERENCES ruin_jobs ON DELETE CASCADE,
                body {database.BytesType} NOT NULL);
            CREATE TABLE ruin_job_results (
                id TEXT PRIMARY KEY REFERENCES ruin_jobs ON DELETE CASCADE,
                body {database.BytesType} NOT NULL);
            """,
    ];

    public static int Version => Migrations.Length;

    /// <exception cref="JobStoreException">A later release wrote the database. It is left as it is.</exception>
    public static async Task MigrateAsync(JobDatabase database, DbConnection connection)
    {
        await using DbTransaction transaction = await database.BeginExclusiveAsync(connection);
        await connection.ExecuteAsync("CREATE TABLE IF NOT EXISTS ruin_schema (version INTEGER PRIMARY KEY)", transaction: transaction);
        int found = await connection.ExecuteScalarAsync<int>("SELECT COALESCE(MAX(version), 0) FROM ruin_schema", transaction: transaction);
        if (found > Version)
        {
            throw new JobStoreException(
                $"The job store has schema version {found}, and this release reads versions up to {Version}. Run the newer release, or give this one another store.");
        }

        for (int version = found + 1; version <= Version; version++)
        {
            await connection.ExecuteAsync(Migrations[version - 1](database), transaction: transaction);
            await connection.ExecuteAsync("INSERT INTO ruin_schema VALUES (@version)", new { version }, transaction);
        }

        await transaction.CommitAsync();
    }
}
