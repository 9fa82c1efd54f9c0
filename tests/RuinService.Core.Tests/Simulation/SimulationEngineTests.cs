using System.Collections.Concurrent;
using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Simulation;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Tests.Simulation.ClosedForms;

namespace RuinService.Core.Tests.Simulation;

public sealed class SimulationEngineTests
{
    private static readonly Distribution Pareto = Distribution.Lomax(2.5, 1.5);

    public static TheoryData<string> KnownCases => [.. Cases.Keys];

    // 2.2 half-widths are 4.3 standard errors.
    [Theory]
    [MemberData(nameof(KnownCases))]
    public void Solve_ClosedForm_IsWithinItsError(string name)
    {
        Known known = Cases[name];
        Estimates found = Solve(known.Problem, 10_000);

        Assert.InRange(found.Values[0][0] - known.Value, -2.2 * found.Errors[0][0], 2.2 * found.Errors[0][0]);
        Assert.InRange(found.Errors[0][0] / known.Value, 1e-5, 0.35);
    }

    // At a true 95%, fewer than 180 of 200 has a chance of 0.1%. The second count keeps the intervals from being idly wide.
    [Theory]
    [InlineData("exponential")]
    [InlineData("deficit within")]
    [InlineData("deficit squared")]
    [InlineData("horizon")]
    [InlineData("horizon, rare")]
    [InlineData("oscillation")]
    [InlineData("uniform waits, discounted")]
    [InlineData("absolute")]
    [InlineData("Pareto at 1e-12")]
    public void Solve_ManySeeds_IntervalsCoverTheClosedForm(string name)
    {
        Known known = Cases[name];
        double[] misses = [.. Enumerable.Range(0, 200).Select(seed => Solve(known.Problem, 400, seed, threads: 1)).Select(found => Math.Abs(found.Values[0][0] - known.Value) / found.Errors[0][0])];

        Assert.InRange(misses.Count(miss => miss <= 1), 180, 200);
        Assert.InRange(misses.Count(miss => miss <= 1.0 / 3), 0, 180);
    }

    [Theory]
    [InlineData("Pareto at 1e-12")]
    [InlineData("Pareto, horizon")]
    [InlineData("absolute, rare")]
    [InlineData("exponential at 1e-200")]
    public void Solve_RareRuin_IsWithinThreePercentFrom100000Paths(string name)
    {
        Estimates found = Solve(Cases[name].Problem, 100_000);

        Assert.InRange(found.Values[0][0] / Cases[name].Value, 0.97, 1.03);
        Assert.InRange(found.Errors[0][0] / Cases[name].Value, 0, 0.03);
    }

    [Fact]
    public void Solve_AnyThreadCount_GivesTheSameBits()
    {
        foreach (string name in new[] { "horizon", "perturbed", "interest", "Pareto deficit at 1e-12" })
        {
            Estimates one = Solve(Cases[name].Problem, 5000, threads: 1), five = Solve(Cases[name].Problem, 5000, threads: 5);

            Assert.Equal(one.Values, five.Values);
            Assert.Equal(one.Errors, five.Errors);
            Assert.NotEqual(one.Values, Solve(Cases[name].Problem, 5000, seed: 2).Values);
        }
    }

    // The last case hands long paths over to the scalar walk.
    [Theory]
    [InlineData(1.3, 0, null)]
    [InlineData(1.3, 0.1, 12.0)]
    [InlineData(0.8, 0, 5.0)]
    [InlineData(1.01, 0, null)]
    public void Solve_VectorLanes_MatchTheScalarWalk(double premium, double discount, double? horizon)
    {
        var problem = new Problem(Classical(premium).Lower(), [0, 0.5, 4, 20], [Payoff.Ruin, new() { SurplusPower = 1, DeficitDecay = 1 }], [[1]], discount, horizon, default);

        Estimates lanes = Solve(problem, 1001), scalar = new SimulationEngine(new(1001, 1)) { Vectorised = false }.Solve(problem, new SolveContext());

        Assert.All(lanes.Values.SelectMany(row => row).Zip(scalar.Values.SelectMany(row => row)), pair => Assert.Equal(1, pair.First / pair.Second, 1e-9));
    }

    [Fact]
    public void MinusLog_UniformDraws_MatchesTheLibrary()
    {
        var random = new Random(1);
        foreach (double x in Enumerable.Range(0, 2000).Select(i => Math.ScaleB(1 - random.NextDouble(), -(i % 2) * (i % 53))).Append(1))
        {
            Assert.Equal(-Math.Log(x), LaneWalker.MinusLog(new Vector<double>(x))[0], -1e-13 * Math.Log(x));
        }
    }

    [Fact]
    public void Solve_NoPathIsRuined_GivesTheRuleOfThreeAtLeast()
    {
        var problem = new Known(new CramerLundbergModel(1.5, 1, Distribution.Uniform(0, 2)), 0, 0, new() { DeficitWithin = 1e-12 }).Problem;

        Estimates found = Solve(problem, 1000);

        Assert.Equal(0, found.Values[0][0]);
        Assert.InRange(found.Errors[0][0], 3e-3, 5e-3);
    }

    // Identical states are the classical model, where ψ(0) = λμ/c whatever the law. Much of it comes very late at this tail index.
    [Fact]
    public void Solve_HeavyTailWithoutHorizon_CountsTheTruncation()
    {
        var state = new ModulatedState(2, 1, Distribution.Lomax(1.2, 0.2));

        Estimates found = Solve(new Known(new MarkovModulatedModel([[-1, 1], [1, -1]], [state, state]), 0, 0).Problem, 2000);

        Assert.InRange(0.5, found.Values[0][0], found.Values[0][0] + found.Errors[0][0]);
        Assert.InRange(found.Errors[0][0], 0, 0.5);
        Assert.Contains("cut short", Assert.Single(found.Warnings));
    }

    // A whole path would take a thousand million claims.
    [Fact]
    public void Solve_TinyLoading_EndsAndIsRight()
    {
        Estimates found = Solve(new Known(Classical(1.0001), 1e5, 0).Problem, 2000);

        Assert.Equal(Exponential(1.0001, 1e5), found.Values[0][0], found.Errors[0][0]);
        Assert.InRange(found.Errors[0][0] / found.Values[0][0], 0, 0.05);
    }

    [Fact]
    public void Solve_ThousandHeights_FallAndMatchTheClosedForm()
    {
        double[] heights = [.. Enumerable.Range(0, 1000).Select(i => i / 20.0)];

        Estimates found = Solve(new Known(Classical(1.5), 0, 0).Problem with { Heights = heights }, 2000);

        Assert.Equal(found.Values[0].OrderDescending(), found.Values[0]);
        Assert.All(heights, (height, i) => Assert.Equal(Exponential(1.5, height), found.Values[0][i], 2.2 * found.Errors[0][i]));
    }

    [Fact]
    public void Solve_PayoffWithInfiniteVariance_Warns() =>
        Assert.Contains("infinite variance", Assert.Single(Solve(new Known(new CramerLundbergModel(2, 1, Pareto), 1, 0, new() { DeficitPower = 1 }).Problem, 100).Warnings));

    [Fact]
    public void Solve_Progress_RisesToOneOffThePoolAtTheCallersPriority()
    {
        ConcurrentQueue<(double Share, bool Pooled, ThreadPriority Priority)> seen = [];
        var context = new SolveContext(progress: new Observer(share => seen.Enqueue((share, Thread.CurrentThread.IsThreadPoolThread, Thread.CurrentThread.Priority))));
        var caller = new Thread(() => new SimulationEngine(new(50_000, 1)) { Threads = 4 }.Solve(Cases["perturbed"].Problem, context)) { Priority = ThreadPriority.BelowNormal };

        caller.Start();
        caller.Join();

        Assert.Equal(seen.Select(report => report.Share).Order(), seen.Select(report => report.Share));
        Assert.Equal(1, seen.Last().Share);
        Assert.All(seen, report => Assert.Equal((false, ThreadPriority.BelowNormal), (report.Pooled, report.Priority)));
    }

    [Theory]
    [InlineData("exponential")]
    [InlineData("interest")]
    public void Solve_CancelledDuringABillionPaths_Stops(string name)
    {
        using var source = new CancellationTokenSource();
        var context = new SolveContext(progress: new Observer(_ => source.Cancel()), cancellation: source.Token);

        Assert.Throws<OperationCanceledException>(() => new SimulationEngine(new(1_000_000_000, 1)).Solve(Cases[name].Problem, context));
    }

    private static Estimates Solve(Problem problem, long paths, long seed = 1, int threads = 2) =>
        new SimulationEngine(new SimulationRun(paths, seed)) { Threads = threads }.Solve(problem, new SolveContext());

    private sealed class Observer(Action<double> observe) : IProgress<double>
    {
        public void Report(double value) => observe(value);
    }
}
