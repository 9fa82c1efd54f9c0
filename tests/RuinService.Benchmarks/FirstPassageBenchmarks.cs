using BenchmarkDotNet.Attributes;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>A ruin curve with the cache off, from building the model on. The first four are the workloads that SciPy and actuar are raced on.</summary>
[MemoryDiagnoser]
public class FirstPassageBenchmarks
{
    private readonly RuinSolver _solver = new(cacheBytes: 0);
    private readonly SolveOptions _options = new() { ByState = false };
    private readonly double[] _grid = Workloads.Grid(1000);
    private readonly double[] _tenfold = Workloads.Grid(10_000);
    private readonly double[] _hundredfold = Workloads.Grid(100_000);

    [Benchmark]
    public CurveSet Classical10Phases() => Curve(Workloads.Classical(10), _grid);

    [Benchmark]
    public CurveSet Classical100Phases() => Curve(Workloads.Classical(100), _grid);

    [Benchmark]
    public CurveSet Renewal10By20Phases() => Curve(Workloads.Renewal(), _grid);

    [Benchmark]
    public CurveSet Modulated20States() => Curve(Workloads.Modulated(20), _grid);

    [Benchmark]
    public CurveSet Classical1000Phases() => Curve(Workloads.Classical(1000), _grid);

    [Benchmark]
    public CurveSet Modulated200States() => Curve(Workloads.Modulated(200), _grid);

    [Benchmark]
    public CurveSet Classical10000Points() => Curve(Workloads.Classical(10), _tenfold);

    [Benchmark]
    public CurveSet Classical100000Points() => Curve(Workloads.Classical(10), _hundredfold);

    private CurveSet Curve(RiskModel model, double[] surplus) => _solver.RuinProbability(model, surplus, _options);
}
