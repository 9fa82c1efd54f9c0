using System.ComponentModel.DataAnnotations;

namespace RuinService.Api.Jobs;

/// <summary>The <c>Jobs</c> settings.</summary>
internal sealed class JobOptions
{
    public const string Section = "Jobs";

    /// <summary>Where the SQLite files go. Unset: under the user's local application data.</summary>
    public string? DataDirectory { get; set; }

    /// <summary>How many jobs one replica runs at a time.</summary>
    [Range(1, 256)]
    public int Concurrency { get; set; } = 2;

    /// <summary>How many jobs may be unfinished, over all callers and replicas.</summary>
    [Range(1, 100_000)]
    public int MaxQueued { get; set; } = 1000;

    /// <summary>How often a job is started before crashes are taken to be its fault.</summary>
    [Range(1, 1000)]
    public int MaxAttempts { get; set; } = 5;

    /// <summary>How long one attempt may run.</summary>
    [Range(typeof(TimeSpan), "00:00:00.001", "30.00:00:00", ParseLimitsInInvariantCulture = true)]
    public TimeSpan TimeLimit { get; set; } = TimeSpan.FromHours(1);

    /// <summary>How long a finished job is kept.</summary>
    [Range(typeof(TimeSpan), "00:00:00.001", "3650.00:00:00", ParseLimitsInInvariantCulture = true)]
    public TimeSpan Retention { get; set; } = TimeSpan.FromDays(7);

    /// <summary>The most that <c>Prefer: wait</c> can ask for.</summary>
    [Range(typeof(TimeSpan), "00:00:00", "01:00:00", ParseLimitsInInvariantCulture = true)]
    public TimeSpan MaxWait { get; set; } = TimeSpan.FromMinutes(1);
}
