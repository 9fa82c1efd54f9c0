using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Layers;
using RuinService.Core.Processes;

namespace RuinService.Core.Tests.Layers;

/// <summary>Problems for the layered engine, built without a model so that alike layers are not merged.</summary>
internal static class Layered
{
    /// <summary>Layers from the bottom, the premium there and the interest of each.</summary>
    public static Layer[] Rule(int states, params double[] triples) =>
        [.. triples.Chunk(3).Select(layer => new Layer(layer[0], [.. Enumerable.Repeat(layer[1], states)], layer[2]))];

    public static Problem Ruin(Arrivals arrivals, Layer[] layers, double[] heights, double tolerance) =>
        new(new RiskProcess(arrivals, layers, 0, 0), heights, [Payoff.Ruin], [arrivals.Start], 0, null, new Accuracy(tolerance, 0));

    public static RenewalArrivals Renewal(Distribution wait, Distribution claim) => new(wait, [], [claim]);

    /// <summary>States in a ring, left with or without a claim, each with its own claim law.</summary>
    public static MarkovArrivals Ring(int states) => MarkovArrivals.Of(
        states,
        Enumerable.Range(0, states).SelectMany(i => new Transition[]
        {
            new(i, (i + 1) % states, 0.3 + i),
            new(i, (i + 1) % states, 0.2, Distribution.Gamma(2, 1)),
            new(i, i, 1.0 / (1 + i), Distribution.Exponential(1 + i)),
        }),
        null,
        "d0");

    public static Estimates Solve(Problem problem) => new LayeredEngine().Solve(problem, new SolveContext());

    /// <summary>The accuracy is met, and each value is within its own error of the expected one.</summary>
    public static void AssertAgrees(Problem problem, double[] expected, double expectedRelativeError)
    {
        Estimates found = Solve(problem);
        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        Assert.All(expected, (value, i) => Assert.Equal(value, found.Values[0][i], found.Errors[0][i] + (expectedRelativeError * value) + 1e-300));
    }
}
