namespace RuinService.Api.Jobs.Storage;

/// <summary>A row of <c>ruin_jobs</c>. Times are milliseconds since 1970.</summary>
internal sealed class JobRow
{
    public const string Columns = """
        id, route, status, progress, attempts, request_hash AS RequestHash, created_at AS CreatedAt,
        started_at AS StartedAt, seen_at AS SeenAt, finished_at AS FinishedAt, result_status AS ResultStatus
        """;

    public required string Id { get; init; }

    public required string Route { get; init; }

    public required JobStatus Status { get; init; }

    public required double Progress { get; init; }

    public required int Attempts { get; init; }

    public required string RequestHash { get; init; }

    public required long CreatedAt { get; init; }

    public long? StartedAt { get; init; }

    /// <summary>The last sign of life: from the replica that runs the job, or else from its scheduling.</summary>
    public required long SeenAt { get; init; }

    public long? FinishedAt { get; init; }

    public int? ResultStatus { get; init; }
}
