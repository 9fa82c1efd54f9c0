using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Options;
using RuinService.Api.Jobs.Storage;

namespace RuinService.Api.Jobs.Scheduling;

/// <summary>Keeps the schedule in step with the job table, and deletes the jobs that have expired.</summary>
/// <remarks>
/// A submission only commits its row and wakes this loop. So there is one way into the schedule, the same after a crash
/// as on a good day, and no moment at which an accepted job could be lost.
/// </remarks>
internal sealed partial class JobReconciler(
    JobDatabase database,
    JobLedger ledger,
    JobSchedule schedule,
    IOptions<JobOptions> options,
    TimeProvider clock,
    IHostApplicationLifetime lifetime,
    ILogger<JobReconciler> log) : BackgroundService, IHealthCheck
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _wake = new(0);
    private long _lastRescue = clock.GetTimestamp();
    private volatile string? _fault;

    /// <summary>How many jobs were queued, over all replicas, at the last look.</summary>
    public int Queued { get; private set; }

    /// <summary>How many jobs were running, over all replicas, at the last look.</summary>
    public int Running { get; private set; }

    public void Wake()
    {
        if (_wake.CurrentCount == 0)
        {
            _wake.Release();
        }
    }

    // Degraded, not unhealthy: a replica without its database still answers plain requests, and must stay in the load balancer.
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(_fault is { } fault ? HealthCheckResult.Degraded(fault) : HealthCheckResult.Healthy());

    public override void Dispose()
    {
        base.Dispose();
        _wake.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Jobs are handed back as soon as the signal comes, since the server may then spend all the grace period on open requests.
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        try
        {
            while (true)
            {
                await TryReconcileAsync(stopping.Token);
                await _wake.WaitAsync(Interval, stopping.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // The service is stopping.
        }
        finally
        {
            await schedule.StopAsync();
        }
    }

    private async Task TryReconcileAsync(CancellationToken stopping)
    {
        try
        {
            if (database.MayHoldJobs)
            {
                await ReconcileAsync(stopping);
                await ledger.PurgeAsync(options.Value.Retention, stopping);
            }

            if (Interlocked.Exchange(ref _fault, null) is not null)
            {
                LogRecovered();
            }
        }
        catch (Exception failure)
        {
            stopping.ThrowIfCancellationRequested();
            string fault = failure is JobStoreException ? failure.Message : "Jobs cannot be scheduled.";
            if (Interlocked.Exchange(ref _fault, fault) != fault)
            {
                LogFault(failure.InnerException ?? failure, fault);
            }
        }
    }

    private async Task ReconcileAsync(CancellationToken stopping)
    {
        JobRow[] unfinished = await ledger.UnfinishedAsync(stopping);
        Running = unfinished.Count(job => job.Status == JobStatus.Running);
        Queued = unfinished.Length - Running;

        // On its own, a process starts Quartz only once there is a job: most never need it.
        if ((unfinished.Length == 0 && !database.IsClustered) || !await schedule.TryStartAsync(stopping) || unfinished.Length == 0)
        {
            return;
        }

        await RescueAsync(unfinished, stopping);
        HashSet<string> scheduled = await schedule.ScheduledAsync(stopping);
        foreach (JobRow job in unfinished.Where(job => !scheduled.Contains(job.Id) && (job.Status == JobStatus.Queued || ledger.IsSilent(job))))
        {
            await schedule.AddAsync(job, stopping);
        }
    }

    // A database that fails in the middle of a firing can leave Quartz holding a job that it will never run. Such a job soon is
    // the oldest silent one. Taking that one out, to be scheduled afresh, does no harm if it was only waiting its turn.
    private async Task RescueAsync(JobRow[] unfinished, CancellationToken stopping)
    {
        if (clock.GetElapsedTime(_lastRescue) > JobLedger.Silence && Array.Find(unfinished, ledger.IsSilent) is { } oldest)
        {
            _lastRescue = clock.GetTimestamp();
            await schedule.RemoveAsync(oldest, stopping);
        }
    }

    [LoggerMessage(LogLevel.Error, "Jobs are unavailable, plain requests are not affected. {Fault}")]
    private partial void LogFault(Exception cause, string fault);

    [LoggerMessage(LogLevel.Information, "Jobs are available again")]
    private partial void LogRecovered();
}
