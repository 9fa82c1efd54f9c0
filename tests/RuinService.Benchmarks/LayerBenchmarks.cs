using BenchmarkDotNet.Attributes;
using RuinService.Core;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Benchmarks;

/// <summary>An unseen multi-layer model at 100 points. Time and memory should grow no faster than the layers or the phases.</summary>
[MemoryDiagnoser]
public class LayerBenchmarks
{
    private MultiLayerModel _model;
    private double[] _surplus;

    [Params(1, 10, 100)]
    public int Layers { get; set; }

    [Params(2, 20)]
    public int Phases { get; set; }

    [GlobalSetup]
    public void Build()
    {
        PremiumLayer[] layers = [.. Enumerable.Range(0, Layers).Select(i => new PremiumLayer(1.3 + (0.2 * Math.Sin(i)), 0.002))];
        double[] thresholds = [.. Enumerable.Range(1, Layers - 1).Select(i => 1.37 * i)];
        _model = new MultiLayerModel(RuinKind.Ordinary, thresholds, layers, ClaimArrivals.Poisson(1, Distribution.Gamma(Phases, Phases)));
        _surplus = [.. Enumerable.Range(0, 100).Select(i => 0.3 * i)];
    }

    [Benchmark]
    public CurveSet RuinProbability() => new RuinSolver().RuinProbability(_model, _surplus);
}
