using RuinService.Api.Tests.Jobs;

namespace RuinService.Api.Tests.Processes;

public sealed class SingleReplicaTests
{
    [UnixFact]
    public async Task Jobs_ThroughSigtermAndSigkill_FinishOnce()
    {
        using var data = new ScratchDirectory();
        string[] settings = [.. LongJob.Settings, $"Jobs__DataDirectory={data.Path}", "Jobs__Concurrency=1"];

        using ServiceProcess terminated = await ServiceProcess.StartAsync(settings);
        string running = await LongJob.StartAsync(terminated, LongJob.Finite);
        Assert.Equal(0, await terminated.TerminateAsync());

        using ServiceProcess killed = await ServiceProcess.StartAsync(settings);
        Assert.Equal(1, (int)(await killed.Client.AwaitAsync(running, "running", progress: double.Epsilon))["attempts"]);
        string justAccepted = await killed.Client.SubmitAsync();
        killed.Kill();

        using ServiceProcess last = await ServiceProcess.StartAsync(settings);
        Assert.Equal(2, await LongJob.FinishAsync(last, running));
        await last.Client.AwaitAsync(justAccepted, "succeeded");
        JobCalls.AssertQuickAnswer(await last.Client.ReadAsync($"{justAccepted}/result"));
        await last.TerminateAsync();
        Assert.All([running, justAccepted], job => Assert.Equal(1, LongJob.Results(job, terminated, killed, last)));
    }

    [UnixFact]
    public async Task Instances_StartedAtOnceWithDefaultSettings_ShareTheUsersStoreAndOutliveEachOther()
    {
        using var home = new ScratchDirectory();
        string[] settings = [.. LongJob.Settings, $"HOME={home.Path}", "XDG_DATA_HOME="];
        Task<ServiceProcess>[] starting = [ServiceProcess.StartAsync(settings), ServiceProcess.StartAsync(settings)];
        using ServiceProcess one = await starting[0], other = await starting[1];

        string[] jobs = await Task.WhenAll(Enumerable.Range(0, 10).Select(i => (i % 2 == 0 ? one : other).Client.SubmitAsync()));
        await one.Client.AwaitAsync(jobs[0], "succeeded");
        await Eventually.HoldsAsync(() => LongJob.Results(jobs[0], one, other) > 0);
        (ServiceProcess runner, ServiceProcess survivor) = LongJob.Results(jobs[0], one) > 0 ? (one, other) : (other, one);
        runner.Kill();

        foreach (string job in jobs.Append(await survivor.Client.SubmitAsync()))
        {
            await survivor.Client.AwaitAsync(job, "succeeded");
        }

        Assert.Single(Directory.GetFiles(home.Path, "jobs.db", SearchOption.AllDirectories));
    }
}

/// <summary>A test that sends signals.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no SIGTERM, and does not take its home directory from HOME." : null;
}
