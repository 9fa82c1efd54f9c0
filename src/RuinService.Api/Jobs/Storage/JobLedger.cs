using Dapper;
using RuinService.Api.Calculations;

namespace RuinService.Api.Jobs.Storage;

/// <summary>One attempt at a job. Only the latest attempt's token can write to the job.</summary>
internal sealed record JobAttempt(string Id, string Token, int Number, Submission Request);

/// <summary>What the replicas record as they run jobs.</summary>
/// <remarks>
/// Quartz fires a job at least once, and after a network fault perhaps on two replicas at once. Each attempt therefore writes a
/// token of its own to the row and makes every later write depend on it, which is why a job has exactly one result.
/// </remarks>
internal sealed class JobLedger(JobConnections connections, TimeProvider clock)
{
    /// <summary>A running job that has been silent for this long is taken to have lost its replica.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(20);

    private const string Ours = "id = @Id AND run = @Token";

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    public bool IsSilent(JobRow job) => job.SeenAt < Now - Silence.TotalMilliseconds;

    /// <summary>The jobs that are queued or running, oldest first.</summary>
    public Task<JobRow[]> UnfinishedAsync(CancellationToken cancellation) =>
        connections.UseAsync<JobRow[]>(
            async connection => [.. await connection.QueryAsync<JobRow>($"SELECT {JobRow.Columns} FROM ruin_jobs WHERE finished_at IS NULL ORDER BY id")],
            cancellation);

    /// <summary>Starts an attempt; null if the job has finished, or is alive elsewhere and Quartz has not declared that replica dead.</summary>
    public Task<JobAttempt?> BeginAsync(string id, bool recovering, CancellationToken cancellation) =>
        connections.UseExclusivelyAsync(
            async (connection, transaction) =>
            {
                string token = Guid.NewGuid().ToString();
                int? number = await connection.ExecuteScalarAsync<int?>(
                    """
                    UPDATE ruin_jobs SET status = 'running', run = @token, attempts = attempts + 1, progress = 0, started_at = @Now, seen_at = @Now
                    WHERE id = @id AND finished_at IS NULL AND (run IS NULL OR seen_at <= @silent) RETURNING attempts
                    """,
                    new { id, token, Now, silent = recovering ? long.MaxValue : Now - (long)Silence.TotalMilliseconds },
                    transaction);
                if (number is null)
                {
                    return null;
                }

                (string route, byte[] body) = await connection.QuerySingleAsync<(string, byte[])>(
                    "SELECT route, body FROM ruin_job_requests JOIN ruin_jobs USING (id) WHERE id = @id", new { id }, transaction);
                return new JobAttempt(id, token, number.Value, new Submission(route, body));
            },
            cancellation);

    /// <returns>False if the job was cancelled, or another attempt has taken it over.</returns>
    public Task<bool> BeatAsync(JobAttempt attempt, double progress, CancellationToken cancellation) =>
        ChangeAsync($"UPDATE ruin_jobs SET progress = @progress, seen_at = @Now WHERE {Ours}", new { attempt.Id, attempt.Token, progress, Now }, cancellation);

    /// <summary>Queues the job again without counting the attempt, since a shutdown is not the job's fault.</summary>
    public Task<bool> HandBackAsync(JobAttempt attempt) =>
        ChangeAsync(
            $"UPDATE ruin_jobs SET status = 'queued', run = NULL, progress = 0, attempts = attempts - 1, started_at = NULL WHERE {Ours}",
            new { attempt.Id, attempt.Token },
            CancellationToken.None);

    /// <summary>Stores the result and drops the request.</summary>
    /// <param name="attempt">The attempt that ends.</param>
    /// <param name="attempts">How many attempts the job is to show.</param>
    /// <param name="status">The HTTP status of the result.</param>
    /// <param name="result">The reply or refusal, as JSON.</param>
    /// <returns>False, with nothing stored, if the job is no longer this attempt's.</returns>
    public Task<bool> FinishAsync(JobAttempt attempt, int attempts, int status, byte[] result) =>
        connections.UseExclusivelyAsync(
            async (connection, transaction) =>
            {
                string outcome = status < StatusCodes.Status400BadRequest ? "status = 'succeeded', progress = 1" : "status = 'failed'";
                var values = new { attempt.Id, attempt.Token, attempts, status, result, Now };
                bool ours = await connection.ExecuteAsync(
                    $"UPDATE ruin_jobs SET {outcome}, run = NULL, attempts = @attempts, finished_at = @Now, result_status = @status WHERE {Ours}", values, transaction) == 1;
                if (ours)
                {
                    await connection.ExecuteAsync(
                        "INSERT INTO ruin_job_results (id, body) VALUES (@Id, @result); DELETE FROM ruin_job_requests WHERE id = @Id", values, transaction);
                }

                return ours;
            },
            CancellationToken.None);

    /// <summary>Deletes some of the jobs that finished longer ago than the retention; few, so as not to hold the database for long.</summary>
    /// <returns>Whether there were any.</returns>
    public Task<bool> PurgeAsync(TimeSpan retention, CancellationToken cancellation) =>
        ChangeAsync(
            "DELETE FROM ruin_jobs WHERE id IN (SELECT id FROM ruin_jobs WHERE finished_at < @before LIMIT 100)",
            new { before = Now - (long)retention.TotalMilliseconds },
            cancellation);

    private Task<bool> ChangeAsync(string statement, object values, CancellationToken cancellation) =>
        connections.UseAsync(async connection => await connection.ExecuteAsync(statement, values) > 0, cancellation);
}
