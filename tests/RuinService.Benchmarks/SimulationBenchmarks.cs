using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Simulation;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>The classical model with exponential claims. An operation is one claim, so Op/s is claims a second.</summary>
[Config(typeof(WithRate))]
public class SimulationRateBenchmarks
{
    private const int Paths = 200_000;

    // By Wald's identity a tilted path takes (u + c)/(c − 1) claims on average.
    private const int ClaimsPerPath = 240;

    private readonly Problem _problem = SimulationScalingBenchmarks.Classical([58.75]);

    [Params(1, 2)]
    public int Threads { get; set; }

    [Params(true, false)]
    public bool Vectorised { get; set; }

    [Benchmark(OperationsPerInvoke = Paths * ClaimsPerPath)]
    public double Claims() => new SimulationEngine(new SimulationRun(Paths, 1)) { Threads = Threads, Vectorised = Vectorised }.Solve(_problem, new SolveContext()).Values[0][0];

    private sealed class WithRate : ManualConfig
    {
        public WithRate() => AddColumn(StatisticColumn.OperationsPerSecond);
    }
}

/// <summary>Time should grow in proportion to the paths and far less than the heights; memory should not grow with the paths.</summary>
[MemoryDiagnoser]
public class SimulationScalingBenchmarks
{
    [Params(10_000, 100_000, 1_000_000)]
    public int Paths { get; set; }

    [Params(1, 1000)]
    public int Heights { get; set; }

    [Benchmark]
    public double Ruin()
    {
        Problem problem = Classical([.. Enumerable.Range(1, Heights).Select(i => 58.75 * i / Heights)]);
        return new SimulationEngine(new SimulationRun(Paths, 1)) { Threads = 1 }.Solve(problem, new SolveContext()).Values[0][0];
    }

    internal static Problem Classical(double[] heights) =>
        new(new CramerLundbergModel(1.25, 1, Distribution.Exponential(1)).Lower(), heights, [Payoff.Ruin], [[1]], 0, null, default);
}
