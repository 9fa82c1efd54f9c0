using RuinService.Api.Jobs.Storage;

namespace RuinService.Api.Jobs;

/// <summary>Where a job stands. The last three are final.</summary>
internal enum JobStatus
{
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

/// <summary>A calculation that was accepted, to be answered later.</summary>
internal sealed record JobContract
{
    /// <summary>The job is at /v1/jobs/{id}, and its result at /v1/jobs/{id}/result.</summary>
    public required Guid Id { get; init; }

    /// <summary>Where the job stands. A failed job has a result too: the problem.</summary>
    public required JobStatus Status { get; init; }

    /// <summary>The share of the work that is done, from 0 to 1. It starts again with each attempt.</summary>
    public required double Progress { get; init; }

    /// <summary>The route that the request was sent to.</summary>
    public required string Route { get; init; }

    /// <summary>How often the job was started. An orderly shutdown does not count.</summary>
    public required int Attempts { get; init; }

    /// <summary>When the job was accepted.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>When the latest attempt began.</summary>
    public DateTimeOffset? StartedAt { get; init; }

    /// <summary>When the job succeeded, failed or was cancelled.</summary>
    public DateTimeOffset? FinishedAt { get; init; }

    /// <summary>When the finished job will be deleted, with its result and its idempotency key.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>The HTTP status of the result, once there is one.</summary>
    public int? ResultStatus { get; init; }

    public static JobContract From(JobRow job, JobOptions options) => new()
    {
        Id = Guid.Parse(job.Id),
        Status = job.Status,
        Progress = job.Progress,
        Route = job.Route,
        Attempts = job.Attempts,
        CreatedAt = DateTimeOffset.FromUnixTimeMilliseconds(job.CreatedAt),
        StartedAt = Time(job.StartedAt),
        FinishedAt = Time(job.FinishedAt),
        ExpiresAt = Time(job.FinishedAt) + options.Retention,
        ResultStatus = job.ResultStatus,
    };

    private static DateTimeOffset? Time(long? milliseconds) => milliseconds is long given ? DateTimeOffset.FromUnixTimeMilliseconds(given) : null;
}

/// <summary>Some of the caller's jobs.</summary>
internal sealed record JobPageContract
{
    /// <summary>Newest first.</summary>
    public required IReadOnlyList<JobContract> Items { get; init; }

    /// <summary>The address of the next page; absent on the last.</summary>
    public string? Next { get; init; }
}
