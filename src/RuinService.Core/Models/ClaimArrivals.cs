using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Models;

/// <summary>When the claims of a <see cref="MultiLayerModel"/> come, and how large they are.</summary>
public sealed class ClaimArrivals
{
    private ClaimArrivals(Arrivals process, bool hasStates)
    {
        Process = process;
        HasStates = hasStates;
    }

    internal Arrivals Process { get; }

    internal bool HasStates { get; }

    /// <summary>Claims at a constant rate per unit of time.</summary>
    public static ClaimArrivals Poisson(double rate, Distribution claimSize) =>
        new(MarkovArrivals.Poisson(Guard.Positive(rate), Guard.NotNull(claimSize)), false);

    /// <summary>Independent waits, starting just after a claim.</summary>
    public static ClaimArrivals Renewal(Distribution waitingTime, Distribution claimSize) =>
        new(new RenewalArrivals(Guard.NotNull(waitingTime), [], [Guard.NotNull(claimSize)]), false);

    /// <summary>A Markovian arrival process.</summary>
    /// <param name="d0">The rates of transitions without a claim. The rows of d0 + d1 add up to 0.</param>
    /// <param name="d1">The rates of transitions with a claim.</param>
    /// <param name="claimSizes">The law of the claim on each transition; may be null where d1 is 0.</param>
    /// <param name="initial">The law of the starting state; the stationary one if null.</param>
    public static ClaimArrivals Markov(
        IReadOnlyList<IReadOnlyList<double>> d0,
        IReadOnlyList<IReadOnlyList<double>> d1,
        IReadOnlyList<IReadOnlyList<Distribution?>> claimSizes,
        IReadOnlyList<double>? initial = null)
    {
        int m = Guard.NotEmpty(d0).Count;
        Matrix quiet = Guard.Rates(d0, m, signedDiagonal: true), claims = Guard.Rates(d1, m);
        Guard.Count(claimSizes, m);
        List<Transition> moves = [];
        for (int i = 0; i < m; i++)
        {
            Guard.Balanced(quiet[i, i], Guard.OffDiagonalSum(quiet, i) + Vectors.AbsoluteSum(claims.Row(i)), nameof(d0), i);
            var laws = Guard.Count(claimSizes[i], m, $"claimSizes[{i}]");
            for (int j = 0; j < m; j++)
            {
                if (claims[i, j] > 0)
                {
                    moves.Add(new Transition(i, j, claims[i, j], laws[j] ?? throw Guard.Fault($"claimSizes[{i}][{j}]", $"is null; it is needed because d1[{i}][{j}] is above 0.")));
                }

                moves.Add(new Transition(i, j, i == j ? 0 : quiet[i, j]));
            }
        }

        double[]? start = initial is null ? null : Guard.Probabilities(Guard.Count(initial, m), nameof(initial));
        return new ClaimArrivals(MarkovArrivals.Of(m, moves, start, nameof(d0)), true);
    }
}
