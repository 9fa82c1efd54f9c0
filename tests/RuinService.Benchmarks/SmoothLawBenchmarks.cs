using BenchmarkDotNet.Attributes;
using RuinService.Core;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>1,000 points at the default tolerance. Every call has a new shape, so neither its sum nor its factorisation is cached.</summary>
[MemoryDiagnoser]
public class SmoothLawBenchmarks
{
    private readonly RuinSolver _solver = new();
    private readonly double[] _surplus = [.. Enumerable.Range(0, 1000).Select(i => i / 2.0)];
    private double _nudge;

    [Params("pareto", "lognormal", "gamma", "weibull")]
    public string Law { get; set; }

    [Benchmark]
    public CurveSet Classical()
    {
        Distribution claim = NextLaw();
        return _solver.RuinProbability(new CramerLundbergModel(1.1 * claim.Mean, 1, claim), _surplus);
    }

    [Benchmark]
    public CurveSet Inversion()
    {
        Distribution claim = NextLaw();
        return _solver.RuinProbability(new BorrowInvestModel(1.1 * claim.Mean, 1, claim, 0.1, 0.1), _surplus, new SolveOptions { Method = SolveMethod.Inversion });
    }

    private Distribution NextLaw()
    {
        _nudge += 1e-9;
        return Law switch
        {
            "pareto" => Distribution.Lomax(2.5 + _nudge, 1.5),
            "lognormal" => Distribution.Lognormal(0, 1 + _nudge),
            "gamma" => Distribution.Gamma(2.5 + _nudge, 2.5),
            _ => Distribution.Weibull(2 + _nudge, 1),
        };
    }
}
