using Microsoft.Extensions.Options;
using Quartz;
using RuinService.Api.Jobs.Storage;
using Serilog.Extensions.Logging;

namespace RuinService.Api.Jobs.Scheduling;

/// <summary>Quartz, which decides when and on which replica a job runs, and recovers the jobs of a replica that died.</summary>
/// <remarks>
/// It has a container of its own, because a hosted scheduler would stop the service from starting while its database is down.
/// It holds only identifiers, and all it holds can be rebuilt from the job table.
/// </remarks>
internal sealed class JobSchedule(JobDatabase database, JobRunner runner, IOptions<JobOptions> options, Serilog.ILogger log)
{
    private const string Group = "calculations";

    private StandaloneSchedulerFactory? _factory;
    private IScheduler? _scheduler;

    private IScheduler Scheduler => _scheduler ?? throw new InvalidOperationException("The schedule has not started.");

    /// <returns>False while another process has the sole right to run the jobs.</returns>
    public async Task<bool> TryStartAsync(CancellationToken cancellation)
    {
        if (_scheduler is null && await database.TryJoinScheduleAsync(cancellation) is { } useDatabase)
        {
            await StopAsync();
            _factory = QuartzSchedulerBuilder.Create(quartz => Configure(quartz, useDatabase)).Build();
            IScheduler scheduler = await _factory.GetScheduler(cancellation);
            await scheduler.Start(cancellation);
            _scheduler = scheduler;
        }

        return _scheduler is not null;
    }

    public async Task<HashSet<string>> ScheduledAsync(CancellationToken cancellation) =>
        [.. (await Scheduler.GetJobKeys(GroupMatcher<JobKey>.GroupEquals(Group), cancellation)).Select(key => key.Name)];

    public async Task AddAsync(JobRow job, CancellationToken cancellation)
    {
        IJobDetail detail = JobBuilder.Create<CalculationJob>().WithIdentity(job.Id, Group).RequestRecovery().Build();

        // Due since it was accepted, so that jobs start in that order however often they are scheduled.
        ITrigger trigger = TriggerBuilder.Create()
            .WithIdentity(job.Id, Group)
            .StartAt(DateTimeOffset.FromUnixTimeMilliseconds(job.CreatedAt))
            .WithSimpleSchedule(once => once.WithMisfireInstruction(SimpleTriggerMisfireInstruction.IgnoreMisfires))
            .Build();
        try
        {
            await Scheduler.ScheduleJob(detail, trigger, cancellationToken: cancellation);
        }
        catch (ObjectAlreadyExistsException)
        {
            // Another replica was quicker.
        }
    }

    public async Task RemoveAsync(JobRow job, CancellationToken cancellation) => await Scheduler.DeleteJob(new JobKey(job.Id, Group), cancellation);

    /// <summary>Interrupts the running jobs and hands them back to the schedule.</summary>
    public async Task StopAsync()
    {
        if (Interlocked.Exchange(ref _scheduler, null) is { } scheduler)
        {
            await scheduler.Shutdown(waitForJobsToComplete: true);
        }

        if (Interlocked.Exchange(ref _factory, null) is { } factory)
        {
            await factory.DisposeAsync();
        }
    }

    private void Configure(IQuartzBuilder quartz, Action<IPersistentStoreBuilder> useDatabase)
    {
        quartz.Services.AddLogging(logging => logging.AddProvider(new SerilogLoggerProvider(log)).SetMinimumLevel(LogLevel.Warning)).AddSingleton(runner);
        quartz.UseDefaultThreadPool(options.Value.Concurrency);
        quartz.ConfigureScheduler(scheduler =>
        {
            scheduler.InstanceName = "RuinService";
            scheduler.IdleWaitTime = TimeSpan.FromSeconds(1);
            scheduler.ShutdownJobInterruption = ShutdownJobInterruption.Always;
        });
        quartz.UsePersistentStore(store =>
        {
            useDatabase(store);
            store.ProvisionSchema();
            store.ConfigureStore(settings =>
            {
                settings.RecoverFiringsCancelledByShutdown = true;
                settings.DbRetryInterval = TimeSpan.FromSeconds(2);
            });
        });
    }
}
