using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>The quick path of first passage, for when everything is a probability or a rate.</summary>
/// <remarks>Products of non-negative matrices have a rounding error that is known beforehand, so one run is enough.</remarks>
internal sealed class PositiveEngine : IEngine
{
    private const int LongChain = 200;

    public string? Obstacle(Problem problem) =>
        problem.Horizon is not null || problem.Payoffs.Any(payoff => payoff.WeighsSurplus) || !PositiveLadder.Applies(problem.Process)
            ? "The model is not made of phase-type laws alone."
            : problem.Process.Arrivals is { StateCount: <= 3 } arrivals && arrivals.ClaimLaws.Any(HasLongChain)
                ? "Panels follow so long a chain of phases more cheaply."
                : null;

    public Estimates Solve(Problem problem, SolveContext context)
    {
        var ladder = PositiveLadder.Of(problem.Process, problem.Discount, context);
        double[] heights = problem.Heights;
        if (ladder.BaseError + (ladder.ErrorPerHeight * heights[^1]) > problem.Accuracy.Relative / 10)
        {
            ladder = ladder.Refined(context.Cancellation);
        }

        var (values, slope) = ladder.Curves(problem, context.Cancellation);
        var errors = new double[values.Length][];
        for (int row = 0; row < values.Length; row++)
        {
            Payoff payoff = problem.Payoffs[row / problem.Starts.Count];
            double[] curve = values[row], error = errors[row] = new double[heights.Length];
            double start = ladder.BaseError + (slope * (payoff.DeficitAbove ?? 0));
            for (int i = 0; i < error.Length; i++)
            {
                // The last term is for the giant steps along a grid.
                error[i] = Math.Abs(curve[i]) * (start + (slope * heights[i]) + (Scalars.Epsilon * i / 8));
            }
        }

        return new Estimates(values, errors, "matrix-analytic");
    }

    private static bool HasLongChain(Distribution law) => law.PhaseCount > LongChain && law.Components.Any(part => part.Law is GammaLaw { Shape: > LongChain });
}
