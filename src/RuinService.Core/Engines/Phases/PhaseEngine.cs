using System.Numerics;
using RuinService.Core.Engines.Horizon;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>An engine that gives the transform of the time of ruin for a <see cref="PhaseModel"/>.</summary>
/// <remarks>It is run twice with unrelated approximations, meshes and rounding. The difference between the runs is the error.</remarks>
internal abstract class PhaseEngine : IEngine
{
    private const double Finest = 1e-15;

    /// <summary>The name of the method in an answer.</summary>
    protected abstract string Method { get; }

    /// <summary>Whether the phases of a rational wait become states.</summary>
    protected virtual bool ExpandsWaits => true;

    public virtual string? Obstacle(Problem problem) =>
        problem.Process.Arrivals.ClaimLaws.All(law => law.IsSmooth) ? null : "A claim law has an atom or a kink.";

    public Estimates Solve(Problem problem, SolveContext context)
    {
        // The inversion in time magnifies noise, so a horizon needs finer work.
        double aim = Math.Pow(10, Math.Floor(Math.Log10(Math.Min(problem.Accuracy.Relative, 1e-5)) + 1e-9) - (problem.Horizon is null ? 2 : 4));
        Estimates best = Compare(problem, aim = Math.Max(aim, Finest), context);
        for (double shortfall; (shortfall = best.Shortfall(problem.Accuracy)) > 1 && aim > 2 * Finest;)
        {
            Estimates finer;
            try
            {
                finer = Compare(problem, aim = Math.Max(aim * 1e-3, Finest), context);
            }
            catch (NumericalException)
            {
                break;
            }

            double gain = shortfall / finer.Shortfall(problem.Accuracy);
            best = gain > 1 ? finer : best;
            if (!(gain > 4))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>E[e^(−δτ)·payoff] as [payoff·starts + start][point].</summary>
    protected abstract Complex[][] Transform(PhaseModel model, Complex discount, double[] heights, Fidelity fidelity, SolveContext context);

    /// <summary>A relative error for each unit of height that the two runs may share.</summary>
    protected virtual double RoundingPerHeight(PhaseModel model) => 0;

    private Estimates Compare(Problem problem, double aim, SolveContext context)
    {
        // An inversion in time is worth a second thread.
        var (main, check) = context.Both(
            part => Run(problem, new Fidelity(aim, false), part),
            part => Run(problem, new Fidelity(aim, true), part),
            atOnce: problem.Horizon is not null);
        for (int row = 0; row < problem.RowCount; row++)
        {
            double[] values = main.Values[row], errors = main.Errors[row];
            double[] gaps = [.. values.Zip(check.Values[row], (first, second) => Math.Abs(first - second))];
            for (int i = 0; i < values.Length; i++)
            {
                double size = Math.Abs(values[i]);
                errors[i] += (3 * Math.Max(gaps[i], size * NearbyGap(problem.Heights, values, gaps, i))) + (size * (aim + Rounding(size, values[0])));
            }
        }

        return main with { Method = problem.Horizon is null ? Method : $"{Method}, inverted in time" };
    }

    // What both runs may share: the rounding of the rates, which builds up with each factor of e that the curve falls by.
    private static double Rounding(double size, double first) => 3e-14 * (1 + (size > 0 && first > size ? Math.Log(first / size) : 0));

    // The errors of the two runs cross here and there, so a point also takes the relative gap of those close to it.
    private static double NearbyGap(double[] heights, double[] values, double[] gaps, int index)
    {
        double worst = 0;
        for (int distance = 1; distance < heights.Length; distance *= 2)
        {
            foreach (int other in (ReadOnlySpan<int>)[index - distance, index + distance])
            {
                if (other >= 0 && other < heights.Length && Math.Abs(heights[other] - heights[index]) <= heights[index] / 4
                    && Math.Abs(values[other]) > Math.Abs(values[index]) / 8)
                {
                    worst = Math.Max(worst, gaps[other] / Math.Abs(values[other]));
                }
            }
        }

        return worst;
    }

    private Estimates Run(Problem problem, Fidelity fidelity, SolveContext context)
    {
        var model = new PhaseModel(problem, fidelity, ExpandsWaits, context.Cancellation);

        // Signed weights cancel, and magnify the rounding of each.
        double cancelling = 8 * Scalars.Epsilon * model.Blocks.Max(block => block.Form.Initial.Sum(weight => weight.Size()));
        if (problem.Horizon is not null)
        {
            return HorizonInversion.Invert((discount, heights) => Transform(model, discount, heights, fidelity, context), problem, fidelity.IsCheck, context, cancelling);
        }

        // The answer is real, so an imaginary part is pure error.
        Complex[][] rows = Transform(model, problem.Discount, problem.Heights, fidelity, context);
        double perHeight = RoundingPerHeight(model);
        return new Estimates(
            Array.ConvertAll(rows, row => Array.ConvertAll(row, value => value.Real)),
            Array.ConvertAll(rows, row => row.Select((value, i) => Math.Abs(value.Imaginary) + (Math.Abs(value.Real) * (cancelling + (perHeight * problem.Heights[i])))).ToArray()),
            Method);
    }
}
