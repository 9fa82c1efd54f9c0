using Quartz;

namespace RuinService.Api.Jobs.Scheduling;

/// <summary>What Quartz fires. Quartz stores this type's full name with every job, so the name must not change.</summary>
internal sealed class CalculationJob(JobRunner runner) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default) =>
        await runner.RunAsync(context.JobDetail.Key.Name, context.Recovering, cancellationToken);
}
