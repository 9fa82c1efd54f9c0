using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Grid;
using RuinService.Core.Models;
using RuinService.Core.Processes;

namespace RuinService.Core.Tests.Grid;

internal static class GridChecks
{
    public static readonly Distribution Unit = Distribution.Deterministic(1);

    public static readonly Payoff[] EveryKind =
    [
        Payoff.Ruin, new() { DeficitAbove = 0.7 }, new() { DeficitWithin = 0.7 }, new() { DeficitPower = 1 },
        new() { SurplusPower = 2, DeficitPower = 1, SurplusDecay = 0.3, DeficitDecay = 2 },
    ];

    /// <summary>The ruin probability, to a purely relative 1e-6.</summary>
    public static Problem Pose(RiskModel model, params double[] heights)
    {
        RiskProcess process = model.Lower();
        return new Problem(process, heights, [Payoff.Ruin], [process.Arrivals.Start], 0, null, new Accuracy(1e-6, 0));
    }

    public static Estimates Solve(Problem problem)
    {
        Assert.Null(new GridEngine().Obstacle(problem));
        return new GridEngine().Solve(problem, new SolveContext());
    }

    public static double[] Even(double from, double to, int points) => [.. Enumerable.Range(0, points).Select(i => from + ((to - from) * i / (points - 1)))];

    /// <summary>Skewed losses with a mean near 1 that lie on no lattice.</summary>
    public static double[] Losses(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => 0.3 + (0.7 * Math.Pow(-Math.Log(random.NextDouble()), 1.2)))];
    }

    /// <summary>The accuracy is met, and the stated errors cover the distance to a reference that is good to <paramref name="slack"/>.</summary>
    public static void AssertSolves(Problem problem, Func<double, double> reference, double slack)
    {
        Estimates found = Solve(problem);
        Assert.InRange(found.Shortfall(problem.Accuracy), 0, 1);
        Assert.All(problem.Heights, (height, i) => Assert.Equal(reference(height), found.Values[0][i], found.Errors[0][i] + slack));
    }

    /// <summary>Two answers differ by no more than their errors, of which the second's is taken so many times.</summary>
    public static void AssertAgree(Estimates found, Estimates reference, double spread = 1) => Assert.All(
        found.Values,
        (values, row) => Assert.All(values, (value, i) => Assert.Equal(reference.Values[row][i], value, found.Errors[row][i] + (spread * reference.Errors[row][i]) + 1e-300)));
}
