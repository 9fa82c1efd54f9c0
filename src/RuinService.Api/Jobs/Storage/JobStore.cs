using Dapper;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;

namespace RuinService.Api.Jobs.Storage;

/// <summary>What callers do to their jobs. Every statement names the owner, so that nobody sees another's job.</summary>
internal sealed class JobStore(JobConnections connections, IOptions<JobOptions> options, TimeProvider clock)
{
    private const string Owned = $"SELECT {JobRow.Columns} FROM ruin_jobs WHERE owner = @owner";

    /// <summary>Stores a job for good, or finds the one that the owner stored under the same key.</summary>
    /// <returns>The job, which under a used key may be for another request; null if too many jobs are unfinished.</returns>
    public Task<JobRow?> AddAsync(string owner, string? key, Submission request, string hash, CancellationToken cancellation) =>
        connections.UseExclusivelyAsync(
            async (connection, transaction) =>
            {
                if (key is not null
                    && await connection.QuerySingleOrDefaultAsync<JobRow>($"{Owned} AND idempotency_key = @key", new { owner, key }, transaction) is { } earlier)
                {
                    return earlier;
                }

                if (await connection.ExecuteScalarAsync<int>("SELECT COUNT(*) FROM ruin_jobs WHERE finished_at IS NULL", transaction: transaction) >= options.Value.MaxQueued)
                {
                    return null;
                }

                // Version 7 identifiers sort by time, which is what the list is paged by.
                DateTimeOffset now = clock.GetUtcNow();
                string id = Guid.CreateVersion7(now).ToString();
                await connection.ExecuteAsync(
                    """
                    INSERT INTO ruin_jobs (id, owner, idempotency_key, request_hash, route, status, progress, attempts, created_at, seen_at)
                    VALUES (@id, @owner, @key, @hash, @Route, 'queued', 0, 0, @now, @now);
                    INSERT INTO ruin_job_requests (id, body) VALUES (@id, @body)
                    """,
                    new { id, owner, key, hash, request.Route, body = request.Body.ToArray(), now = now.ToUnixTimeMilliseconds() },
                    transaction);
                return await connection.QuerySingleAsync<JobRow>($"{Owned} AND id = @id", new { owner, id }, transaction);
            },
            cancellation);

    public Task<JobRow?> FindAsync(string owner, string id, CancellationToken cancellation) =>
        connections.UseAsync(connection => connection.QuerySingleOrDefaultAsync<JobRow>($"{Owned} AND id = @id", new { owner, id }), cancellation);

    public Task<byte[]?> FindResultAsync(string owner, string id, CancellationToken cancellation) =>
        connections.UseAsync(
            connection => connection.ExecuteScalarAsync<byte[]>(
                "SELECT body FROM ruin_job_results JOIN ruin_jobs USING (id) WHERE owner = @owner AND id = @id", new { owner, id }),
            cancellation);

    /// <summary>The owner's jobs, newest first, from the one that follows <paramref name="after"/>.</summary>
    public Task<IEnumerable<JobRow>> ListAsync(string owner, string? after, int limit, CancellationToken cancellation) =>
        connections.UseAsync(
            connection => connection.QueryAsync<JobRow>($"{Owned} {(after is null ? "" : "AND id < @after")} ORDER BY id DESC LIMIT @limit", new { owner, after, limit }),
            cancellation);

    /// <summary>Cancels a job unless it has finished. The replica that runs it finds out at its next heartbeat.</summary>
    public Task<JobRow?> CancelAsync(string owner, string id, CancellationToken cancellation) =>
        connections.UseExclusivelyAsync(
            (connection, transaction) => connection.QuerySingleOrDefaultAsync<JobRow>(
                $"""
                UPDATE ruin_jobs SET status = 'cancelled', run = NULL, finished_at = @now WHERE owner = @owner AND id = @id AND finished_at IS NULL;
                DELETE FROM ruin_job_requests WHERE id IN (SELECT id FROM ruin_jobs WHERE owner = @owner AND id = @id);
                {Owned} AND id = @id
                """,
                new { owner, id, now = clock.GetUtcNow().ToUnixTimeMilliseconds() },
                transaction),
            cancellation);
}
