using System.Globalization;
using System.Net;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs;
using RuinService.Api.Jobs.Storage;
using static RuinService.Api.Tests.Jobs.JobCalls;

namespace RuinService.Api.Tests.Jobs;

public sealed class JobLifeTests : JobTestBase
{
    [Fact]
    public async Task Job_PastItsTimeLimit_FailsAndNamesTheSetting()
    {
        HttpClient client = Start("Jobs:TimeLimit=00:00:00.2");
        string job = await client.SubmitAsync("{}", HeldOperation.Path);

        await client.AwaitAsync(job, "failed");

        Assert.Contains("Jobs:TimeLimit", (await client.ReadAsync($"{job}/result")).Expect(HttpStatusCode.UnprocessableEntity).Text, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Job_PastItsRetention_IsDeletedWithItsResultWhileAnUnfinishedOneStays()
    {
        HttpClient client = Start("Jobs:Retention=00:00:00.5");
        string held = await client.SubmitAsync("{}", HeldOperation.Path);
        string quick = await client.SubmitAsync();

        await Eventually.ReadsAsync(() => client.ReadAsync(quick), reply => reply.Status == HttpStatusCode.NotFound);

        Assert.Equal(0, Sql("SELECT COUNT(*) FROM ruin_job_results"));
        await client.AwaitAsync(held, "running");
    }

    [Fact]
    public async Task Job_OnLinux_RunsAtALowerPriorityThanAPlainRequest()
    {
        HttpClient client = Start();
        Held.Release();
        string job = await client.SubmitAsync("{}", HeldOperation.Path);
        await client.AwaitAsync(job, "succeeded");

        static int Niceness(Response reply) => int.Parse((string)reply.Json["niceness"] ?? "0", CultureInfo.InvariantCulture);
        int plain = Niceness(await client.CallAsync(HttpMethod.Post, HeldOperation.Path, "{}"));
        Assert.Equal(OperatingSystem.IsLinux() ? Math.Min(plain + 5, 19) : 0, Niceness(await client.ReadAsync($"{job}/result")));
    }

    [Fact]
    public async Task Instances_OnOneDirectory_RunEachJobOnceAndTakeOverFromEachOther()
    {
        ServiceHost first = Host();
        string job = await first.Client.SubmitAsync("{}", HeldOperation.Path);
        await first.Client.AwaitAsync(job, "running", progress: 0.5);

        HttpClient second = Start();
        await second.AwaitAsync(await second.SubmitAsync(), "succeeded");
        Assert.Equal(1, Held.Started);

        await first.DisposeAsync();
        await Eventually.HoldsAsync(() => Held.Started == 2);
        Held.Release();
        Assert.Equal(1, (int)(await second.AwaitAsync(job, "succeeded"))["attempts"]);
    }

    [Fact]
    public async Task Job_ThatQuartzHoldsButWillNeverFire_IsScheduledAfresh()
    {
        HttpClient client = Start("Jobs:Concurrency=1");
        await client.AwaitAsync(await client.SubmitAsync("{}", HeldOperation.Path), "running");
        string stuck = await client.SubmitAsync();
        await Eventually.HoldsAsync(() => Sql("UPDATE qrtz_triggers SET trigger_state = 'ERROR' WHERE trigger_state = 'WAITING'; SELECT changes()", "schedule.db") == 1);

        Held.Release();
        Clock.Skipped = JobLedger.Silence;

        Assert.Equal(1, (int)(await client.AwaitAsync(stuck, "succeeded"))["attempts"]);
    }

    [Fact]
    public async Task Finish_ByAnAttemptThatWasTakenOver_StoresNothing()
    {
        using var database = new SqliteJobDatabase(Data.Path);
        using var connections = new JobConnections(database);
        var store = new JobStore(connections, Options.Create(new JobOptions()), TimeProvider.System);
        var ledger = new JobLedger(connections, TimeProvider.System);
        string id = (await store.AddAsync("ann", null, new Submission(Route, "{}"u8.ToArray()), "hash", default)).Id;

        JobAttempt stale = await ledger.BeginAsync(id, recovering: false, default);
        Assert.Null(await ledger.BeginAsync(id, recovering: false, default));
        JobAttempt latest = await ledger.BeginAsync(id, recovering: true, default);

        Assert.False(await ledger.BeatAsync(stale, 0.9, default));
        Assert.False(await ledger.FinishAsync(stale, 1, 200, [1]));
        Assert.True(await ledger.FinishAsync(latest, 2, 200, [2]));
        Assert.False(await ledger.FinishAsync(latest, 2, 200, [3]));
        Assert.Null(await ledger.BeginAsync(id, recovering: true, default));
        Assert.Equal([2], await store.FindResultAsync("ann", id, default));
    }

    [Fact]
    public async Task Store_OfSchemaVersionOne_IsReadWhole()
    {
        LoadVersionOne();
        HttpClient client = Start("Jobs:Retention=3650.00:00:00", "Jobs:MaxAttempts=3");
        static string Job(int number) => $"/v1/jobs/01a00000-0000-7000-8000-00000000000{number}";

        Assert.Equal(
            $$"""{"id":"{{Job(1)[9..]}}","status":"succeeded","progress":1,"route":"{{Route}}","attempts":1,"createdAt":"2026-12-01T00:00:00+00:00","startedAt":"2026-12-01T00:00:01+00:00","finishedAt":"2026-12-01T00:00:02+00:00","expiresAt":"2036-11-28T00:00:02+00:00","resultStatus":200}""",
            (await client.ReadAsync(Job(1))).Text);
        AssertQuickAnswer(await client.ReadAsync($"{Job(1)}/result"));
        Assert.Equal(Job(1), await client.SubmitAsync(headers: ("Idempotency-Key", "order-17")));
        Assert.Equal("Ruin is certain.", (string)(await client.ReadAsync($"{Job(2)}/result")).Expect(HttpStatusCode.UnprocessableEntity).Json["detail"]);
        await client.AwaitAsync(Job(3), "cancelled");

        // One was queued, one was running, and one had used up its attempts. Quartz's file is gone, and is rebuilt from the rows.
        Assert.Equal(1, (int)(await client.AwaitAsync(Job(4), "succeeded"))["attempts"]);
        Assert.Equal(2, (int)(await client.AwaitAsync(Job(5), "succeeded"))["attempts"]);
        AssertQuickAnswer(await client.ReadAsync($"{Job(5)}/result"));
        Assert.Equal(3, (int)(await client.AwaitAsync(Job(6), "failed"))["attempts"]);
        Assert.Contains("Jobs:MaxAttempts", (await client.ReadAsync($"{Job(6)}/result")).Text, StringComparison.Ordinal);
        Assert.Equal(6, (await client.ReadAsync("/v1/jobs")).Json["items"].AsArray().Count);

        HttpClient keyed = Start("Jobs:Retention=3650.00:00:00", "Auth:ApiKeys:Pricing=key-of-pricing");
        Assert.Equal(1.0 / 3, (double)(await keyed.ReadAsync($"{Job(7)}/result", ("X-Api-Key", "key-of-pricing"))).Expect(HttpStatusCode.OK).Json["adjustmentCoefficient"], 1e-15);
    }

    [Fact]
    public async Task Store_OfANewerSchema_IsRefusedAndLeftAlone()
    {
        LoadVersionOne();
        Sql($"INSERT INTO ruin_schema VALUES ({JobSchema.Version + 1})");
        HttpClient client = Start();

        Response refused = (await client.AskAsync(Async)).Expect(HttpStatusCode.ServiceUnavailable);

        Assert.Contains($"schema version {JobSchema.Version + 1}", refused.Text, StringComparison.Ordinal);
        AssertQuickAnswer(await client.AskAsync());
        await Eventually.ReadsAsync(() => client.ReadAsync("/health/ready"), health => health.Expect(HttpStatusCode.OK).Text == "Degraded");
        Assert.Equal((7, 3), (Sql("SELECT COUNT(*) FROM ruin_jobs"), Sql("SELECT COUNT(*) FROM ruin_jobs WHERE finished_at IS NULL")));
    }

    [Fact]
    public async Task Store_ThatIsNoDatabase_RefusesJobsOnly()
    {
        await File.WriteAllTextAsync(JobsFile, new string('x', 4096));
        HttpClient client = Start();

        Assert.NotNull((await client.AskAsync(Async)).Expect(HttpStatusCode.ServiceUnavailable).Header("Retry-After"));
        (await client.ReadAsync("/v1/jobs")).Expect(HttpStatusCode.ServiceUnavailable);
        AssertQuickAnswer(await client.AskAsync());
    }

    private void LoadVersionOne() => Sql(File.ReadAllText(Checkout.Path("tests/RuinService.Api.Tests/Jobs/schema-1.sql")));
}
