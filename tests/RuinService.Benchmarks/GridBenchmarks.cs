using BenchmarkDotNet.Attributes;
using MathNet.Numerics.Distributions;
using RuinService.Core;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>The classical model with a list of made-up Pareto losses, at 197 claims a year and a loading of 10%, with nothing cached.</summary>
[MemoryDiagnoser]
public class GridBenchmarks
{
    private readonly double[] _surplus = [.. Enumerable.Range(0, 1000).Select(i => (double)i)];
    private double[] _losses;

    [Params(2_167, 21_670, 100_000, 1_000_000)]
    public int Losses { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        _losses = [.. Enumerable.Range(0, Losses).Select(_ => Pareto.Sample(random, 1, 1.4))];
    }

    [Benchmark]
    public CurveSet ThousandPoints() => new RuinSolver().RuinProbability(Model(), _surplus);

    [Benchmark]
    public CurveSet OneYearCapital() => new RuinSolver().Capital(Model(), [0.005], new SolveOptions { Horizon = 1 });

    private CramerLundbergModel Model()
    {
        Distribution law = Distribution.Empirical(_losses);
        return new CramerLundbergModel(1.1 * 197 * law.Mean, 197, law);
    }
}
