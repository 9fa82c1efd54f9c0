using System.Net;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using static RuinService.Api.Tests.Service.Requests;

namespace RuinService.Api.Tests.Service;

/// <summary>Each limit admits a request that is at it and refuses one just beyond, without doing the work.</summary>
public sealed class LimitTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private static readonly Dictionary<string, (string Route, int Most, string Path, Func<int, string> Body)> Limits = new()
    {
        ["SurplusPoints: list"] = (Classical, 100_000, "surplus", n => With($"\"surplus\":{List("1", n)}")),
        ["SurplusPoints: grid"] = (Classical, 100_000, "surplusGrid.points", n => With(Grid(n))),
        ["ReplyValues: deficits"] = ("/v1/cramer-lundberg/severity", 80_000, "surplusGrid", n => With($"{Grid(n)},\"deficits\":{List("1", 12)}")),
        ["ReplyValues: states"] = ("/v1/markov-modulated/ruin-probability", 50_000, "surplusGrid", n => $"{{{Modulated(39)},{Grid(n)}}}"),
        ["Paths"] = (Classical, 1_000_000_000, "simulation.paths", n => With($"\"surplus\":[1],\"simulation\":{{\"paths\":{n}}}")),
        ["Phases: erlang"] = (Classical, 1000, "model.claimSize.shape", n => WithLaw(Erlang(n))),
        ["Phases: waits and a whole gamma"] = ("/v1/sparre-andersen/lundberg", 400, "model.claimSize.shape", n =>
            $$$$"""{"model":{"premiumRate":2,"waitingTime":{{{{Erlang(600)}}}},"claimSize":{"type":"gamma","shape":{{{{n}}}},"rate":1}}}"""),
        ["Phases: a copy for each destination"] = ("/v1/multi-layer/lundberg", 500, "model.claimSize.shape", n =>
            $$$"""{"model":{"ruin":"ordinary","layers":[{"premiumRate":2}],"claimSize":{{{Erlang(n)}}},"arrivals":{"type":"markov","d0":[[-1,0],[0,-1]],"d1":[[0,1],[1,0]]} }}"""),
        ["Layers"] = ("/v1/multi-layer/lundberg", 100, "model.layers", n =>
            $$$"""{"model":{"ruin":"ordinary","thresholds":[{{{string.Join(',', Enumerable.Range(1, n - 1))}}}],"layers":{{{List("{\"premiumRate\":2}", n)}}},"arrivals":{"type":"poisson","rate":1},"claimSize":{{{Exponential}}}}}"""),
        ["States"] = ("/v1/markov-modulated/lundberg", 200, "model.states", n => $"{{{Modulated(n)}}}"),
        ["EmpiricalValues"] = (Classical, 1_000_000, "model.claimSize.values", n => WithLaw($$"""{"type":"empirical","values":{{List("1", n)}}}""")),
    };

    public static TheoryData<string> Names => [.. Limits.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TryPrepare_AtAndBeyondADefaultLimit_RefusesOnlyBeyond(string name)
    {
        var (route, most, path, body) = Limits[name];

        Assert.Null(Prepare(route, body(most))?.Detail);
        Assert.Contains($"Limits:{name.Split(':')[0]}", Prepare(route, body(most + 1)).Errors[path][0], StringComparison.Ordinal);
    }

    [Fact]
    public void TryPrepare_HugeCounts_AllocatesNothingLarge()
    {
        string body = $$"""{"model":{"premiumRate":2,"claimRate":1,"claimSize":{{Erlang(int.MaxValue)}}},{{Grid(int.MaxValue)}}}""";
        Prepare(Classical, body);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(2, Prepare(Classical, body).Errors.Count);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);
    }

    [Fact]
    public async Task Post_NestedTooDeeply_NamesTheLimit()
    {
        string law = Enumerable.Range(0, 20).Aggregate(Exponential, (inner, _) => $$"""{"type":"mixture","components":[{"weight":1,"distribution":{{inner}}}]}""");

        Assert.Contains("Limits:JsonDepth", (await host.PostAsync(Classical, WithLaw(law))).Faults["$"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Post_WithLoweredLimits_ObeysThem()
    {
        await using var strict = new ServiceHost { Settings = { ["Limits:BodyBytes"] = "200", ["Limits:SurplusPoints"] = "2", ["Limits:ReplyValues"] = "50" } };
        byte[] padded = Encoding.UTF8.GetBytes(Valid.PadRight(201));

        Assert.Contains("the limit is 2", (await strict.PostAsync(Classical, Valid)).Faults["surplus"], StringComparison.Ordinal);
        Response longPath = await strict.PostAsync("/v1/cramer-lundberg/sample-paths", With("\"surplus\":[99],\"horizon\":99,\"simulation\":{\"paths\":1,\"seed\":1}"));
        Assert.Contains("the limit is 50", longPath.Faults["horizon"], StringComparison.Ordinal);
        (await strict.SendAsync(HttpMethod.Post, Classical, new ByteArrayContent(padded))).Expect(HttpStatusCode.RequestEntityTooLarge);
        (await strict.SendAsync(HttpMethod.Post, Classical, new ByteArrayContent(padded) { Headers = { ContentLength = null } })).Expect(HttpStatusCode.RequestEntityTooLarge);
    }

    private static string Grid(int points) => $"\"surplusGrid\":{{\"from\":0,\"to\":1,\"points\":{points}}}";

    private static string Erlang(int shape) => $$"""{"type":"erlang","shape":{{shape}},"rate":1}""";

    // Each state leads to the next, round a ring.
    private static string Modulated(int states)
    {
        var rows = Enumerable.Range(0, states).Select(i => $"[{string.Join(',', Enumerable.Range(0, states).Select(j => j == i ? "-1" : j == (i + 1) % states ? "1" : "0"))}]");
        return $"\"model\":{{\"generator\":[{string.Join(',', rows)}],\"states\":{List(Model, states)}}}";
    }

    private Refusal Prepare(string route, string body)
    {
        host.Services.GetRequiredService<Catalogue>().TryPrepare(new Submission(route, Encoding.UTF8.GetBytes(body)), out _, out Refusal refusal);
        return refusal;
    }
}
