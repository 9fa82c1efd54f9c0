using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Tests.Service;

public sealed class QueueTests : IDisposable
{
    private const string Slow = "/v1/slow";

    private readonly HeldOperation _held = new();

    public void Dispose() => _held.Release.TrySetResult();

    [Fact]
    public async Task Post_QueueFull_IsRefusedAtOnceAndTheOthersAreAnswered()
    {
        await using ServiceHost host = Host(workers: 1, capacity: 1);
        Task<Response>[] admitted = [host.PostAsync(Slow, "{}"), host.PostAsync(Slow, "{}")];
        await Eventually.HoldsAsync(() => Queue(host).Waiting == 1);

        Response refused = (await host.PostAsync(Requests.Classical, Requests.Valid)).Expect(HttpStatusCode.ServiceUnavailable);
        (await host.GetAsync("/health/live")).Expect(HttpStatusCode.OK);
        _held.Release.SetResult();

        Assert.Equal("1", refused.Header("Retry-After"));
        Assert.All(await Task.WhenAll(admitted), reply => reply.Expect(HttpStatusCode.OK));
        Assert.False(await _held.StartedOnPool.Task);
    }

    [Fact]
    public async Task Post_WhileSlowOnesRun_IsAnswered()
    {
        await using ServiceHost host = Host(workers: 4, capacity: 0);
        Task<Response>[] slow = [.. Enumerable.Range(0, 3).Select(_ => host.PostAsync(Slow, "{}"))];
        await Eventually.HoldsAsync(() => Queue(host).Running == 3);

        (await host.PostAsync(Requests.Classical, Requests.Valid)).Expect(HttpStatusCode.OK);

        Assert.DoesNotContain(slow, reply => reply.IsCompleted);
        _held.Release.SetResult();
        await Task.WhenAll(slow);
    }

    [Fact]
    public async Task Post_CallersHangUp_CancelsTheWorkAndFreesTheirPlaces()
    {
        await using ServiceHost host = Host(workers: 1, capacity: 1);
        using CancellationTokenSource first = new(), second = new();
        Task running = host.Client.PostAsync(Slow, null, first.Token);
        await _held.StartedOnPool.Task.WaitAsync(Eventually.Deadline);
        Task waiting = host.Client.PostAsync(Slow, null, second.Token);
        await Eventually.HoldsAsync(() => Queue(host).Waiting == 1);

        await second.CancelAsync();
        await Eventually.HoldsAsync(() => Queue(host).Waiting == 0);
        Assert.Equal(1, Queue(host).Running);
        await first.CancelAsync();
        await Eventually.HoldsAsync(() => Queue(host).Running == 0);

        await Task.WhenAny(Task.WhenAll(running, waiting));
        Assert.Equal(1, _held.Runs);
    }

    [Fact]
    public async Task Post_PastTheDeadline_StopsTheWorkAndSaysToAskAsynchronously()
    {
        await using ServiceHost host = Host(workers: 1, capacity: 1, deadline: "00:00:00.2");

        Response reply = (await host.PostAsync(Slow, "{}")).Expect(HttpStatusCode.ServiceUnavailable);

        Assert.Contains("Prefer: respond-async", (string)reply.Json["detail"], StringComparison.Ordinal);
        await Eventually.HoldsAsync(() => Queue(host).Running == 0);
    }

    [Fact]
    public async Task Post_WorkThrows_IsAProblemAndTheWorkerLivesOn()
    {
        await using ServiceHost host = Host(workers: 1, capacity: 1);
        _held.Release.SetException(new InvalidOperationException("A secret."));

        Response reply = (await host.PostAsync(Slow, "{}")).Expect(HttpStatusCode.UnprocessableEntity);

        Assert.DoesNotContain("secret", reply.Text, StringComparison.Ordinal);
        (await host.PostAsync(Requests.Classical, Requests.Valid)).Expect(HttpStatusCode.OK);
    }

    [Fact]
    public async Task Post_ManyAtOnce_EachGetsItsOwnAnswer()
    {
        await using ServiceHost host = Host(workers: 3, capacity: 200);

        Response[] replies = await Task.WhenAll(Enumerable.Range(0, 200).Select(u => host.PostAsync(Requests.Classical, Requests.With($"\"surplus\":[{u}]"))));

        Assert.All(replies, (reply, u) => Assert.Equal(1, (double)reply.Expect(HttpStatusCode.OK).Json["curves"][0]["values"][0] * 1.5 * Math.Exp(u / 3.0), 1e-9));
    }

    private static CalculationQueue Queue(ServiceHost host) => host.Services.GetRequiredService<CalculationQueue>();

    private ServiceHost Host(int workers, int capacity, string deadline = "00:10:00") => new()
    {
        Settings = { ["Queue:Workers"] = $"{workers}", ["Queue:Capacity"] = $"{capacity}", ["Queue:Deadline"] = deadline },
        Configure = services => services.AddSingleton<Operation>(_held),
    };

    private sealed record Done : Reply;

    /// <summary>Work that lasts until it is released or cancelled.</summary>
    private sealed class HeldOperation : Operation
    {
        private int _runs;

        public TaskCompletionSource Release { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource<bool> StartedOnPool { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Runs => _runs;

        public override string Route => Slow;

        public override string Group => "slow";

        public override Type ReplyType => typeof(Done);

        public override Plan Prepare(Submission submission, Catalogue catalogue) => new(0, (_, cancellation) =>
        {
            Interlocked.Increment(ref _runs);
            StartedOnPool.TrySetResult(Thread.CurrentThread.IsThreadPoolThread);
            Release.Task.Wait(cancellation);
            return new Done();
        });

        public override void Describe(OpenApiOperation description, OperationFilterContext context) => description.Summary = "Waits";
    }
}
