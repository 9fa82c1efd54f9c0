using System.Net;
using System.Text.RegularExpressions;
using RuinService.Api.Tests.Jobs;

namespace RuinService.Api.Tests.Processes;

public sealed class ClusterTests
{
    [PostgresFact]
    public async Task Jobs_WhenReplicasStopAndDie_FinishOnceOnAnother()
    {
        await using PostgresServer postgres = await PostgresServer.CreateAsync();
        await postgres.StartAsync();

        // Each job is under way before the next replica starts, so it is known where it runs.
        using ServiceProcess first = await StartAsync(postgres);
        string cancelled = await LongJob.StartAsync(first, LongJob.Endless);
        using ServiceProcess second = await StartAsync(postgres);
        Assert.Equal("cancelled", (string)(await second.Client.CancelAsync(cancelled)).Json["status"]);

        // Each replica runs one job at a time, so two run together only once the cancelled one has stopped.
        string[] endless = [await LongJob.StartAsync(second, LongJob.Endless), await LongJob.StartAsync(first, LongJob.Endless)];
        string queued = await first.Client.SubmitAsync();
        Assert.Equal(0, await first.TerminateAsync());
        foreach (string job in endless)
        {
            await second.Client.CancelAsync(job);
        }

        await second.Client.AwaitAsync(queued, "succeeded");
        string orphan = await LongJob.StartAsync(second, LongJob.Finite);
        second.Kill();

        using ServiceProcess third = await StartAsync(postgres);
        Assert.Equal(2, await LongJob.FinishAsync(third, orphan));
        await third.TerminateAsync();
        Assert.Equal(1, LongJob.Results(orphan, first, second, third));
        Assert.Equal(2, await postgres.QueryAsync<int>("SELECT COUNT(*) FROM ruin_job_results"));
    }

    [PostgresFact]
    public async Task Job_WhoseReplicaIsTerminated_MovesToAnotherAtNoAttemptsCost()
    {
        await using PostgresServer postgres = await PostgresServer.CreateAsync();
        await postgres.StartAsync();
        using ServiceProcess leaving = await StartAsync(postgres);
        string job = await LongJob.StartAsync(leaving, LongJob.Endless);
        using ServiceProcess staying = await StartAsync(postgres);

        Assert.Equal(0, await leaving.TerminateAsync());

        DateTimeOffset gone = DateTimeOffset.UtcNow;
        await Eventually.ReadsAsync(() => postgres.QueryAsync<long>("SELECT seen_at FROM ruin_jobs"), seen => seen > gone.ToUnixTimeMilliseconds());
        Assert.Equal(1, (int)(await staying.Client.AwaitAsync(job, "running"))["attempts"]);
    }

    [PostgresFact]
    public async Task Jobs_WhileTheDatabaseIsDown_AreRefusedOrKeptAndPlainRequestsWork()
    {
        await using PostgresServer postgres = await PostgresServer.CreateAsync();
        using ServiceProcess service = await StartAsync(postgres);
        await AssertDownAsync(service);

        await postgres.StartAsync();
        string running = await LongJob.StartAsync(service, LongJob.Finite);
        string queued = await service.Client.SubmitAsync();
        await postgres.CrashAsync();
        await AssertDownAsync(service);

        // With two plain requests, the third calculation is the job's: its result is ready with nowhere to go.
        await Eventually.ReadsAsync(() => service.Client.ReadAsync("/metrics"), metrics => Regex.IsMatch(metrics.Text, @"ruin_solve_duration_seconds_count\S* 3\b"));
        await postgres.StartAsync();

        Assert.Equal(1, await LongJob.FinishAsync(service, running));
        await service.Client.AwaitAsync(queued, "succeeded");
        await Eventually.ReadsAsync(() => service.Client.ReadAsync("/health/ready"), health => health.Text == "Healthy");
        Assert.Equal(0, await service.TerminateAsync());
        Assert.All([running, queued], job => Assert.Equal(1, LongJob.Results(job, service)));
        Assert.DoesNotContain("hush", service.Output, StringComparison.Ordinal);
    }

    private static Task<ServiceProcess> StartAsync(PostgresServer postgres) =>
        ServiceProcess.StartAsync([.. LongJob.Settings, $"ConnectionStrings__Jobs={postgres.ConnectionString};Password=hush", "Jobs__Concurrency=1"]);

    private static async Task AssertDownAsync(ServiceProcess service)
    {
        Assert.NotNull((await service.Client.AskAsync(JobCalls.Async)).Expect(HttpStatusCode.ServiceUnavailable).Header("Retry-After"));
        JobCalls.AssertQuickAnswer(await service.Client.AskAsync());
        await Eventually.ReadsAsync(() => service.Client.ReadAsync("/health/ready"), health => health.Expect(HttpStatusCode.OK).Text == "Degraded");
    }
}
