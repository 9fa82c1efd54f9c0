using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Inversion;

/// <summary>Schmidli's Theorem 2: with one force of interest, absolute ruin is the present value of all claims exceeding the initial height.</summary>
/// <remarks>
/// The transform of that value is known for any claim law, and is inverted numerically. Neighbouring heights share one series,
/// which costs O(terms·log terms), and each height O(terms). No approximation is shared with another engine.
/// </remarks>
internal sealed class InversionEngine : IEngine
{
    private const int FewestTerms = 512;
    private const int MostTerms = 1 << 17;

    // Terms times heights for one series.
    private const double MostWork = 4e8;

    public string? Obstacle(Problem problem)
    {
        RiskProcess process = problem.Process;
        string? need = !IsOneLine(process.Layers) ? "absolute ruin and one force of interest at all levels (borrow-invest with investmentRate equal to borrowingRate and no liquidReserve)"
            : process.Arrivals is not MarkovArrivals { Transitions: [{ Claim: not null, Payment: 0 }] } ? "Poisson arrivals"
            : problem.Horizon is not null ? "a question with no horizon"
            : problem.Discount > 0 || problem.Payoffs.Any(payoff => payoff != Payoff.Ruin) ? "a question on the probability of ruin alone: ruin-probability, capital or premium"
            : null;
        return need is null ? null : $"The method \"inversion\" needs {need}. Use \"auto\" or \"simulation\" here.";
    }

    public Estimates Solve(Problem problem, SolveContext context)
    {
        var estimates = Estimates.For(problem, "inversion");
        double[] values = estimates.Values[0], errors = estimates.Errors[0];
        Array.Fill(values, 1);
        List<int> pending = [.. Enumerable.Range(0, values.Length).Where(i => problem.Heights[i] > 0)];
        while (pending.Count > 0)
        {
            HashSet<int> settled = SolveHighest(problem, pending, values, errors, context.Cancellation);
            pending.RemoveAll(settled.Contains);
            context.Report(1 - ((double)pending.Count / values.Length));
        }

        for (int row = 1; row < problem.RowCount; row++)
        {
            values.CopyTo(estimates.Values[row], 0);
            errors.CopyTo(estimates.Errors[row], 0);
        }

        return estimates;
    }

    private static bool IsOneLine(IReadOnlyList<Layer> layers) => layers.All(layer =>
        layer.Interest == layers[0].Interest && layer.Premium.All(premium => Math.Abs(premium - (layer.Interest * layer.Bottom)) <= 1e-14 * premium));

    // Settles the highest pending height, and as many below it as the same series serve.
    private static HashSet<int> SolveHighest(Problem problem, List<int> pending, double[] values, double[] errors, CancellationToken cancellation)
    {
        Transition claims = ((MarkovArrivals)problem.Process.Arrivals).Transitions[0];
        Distribution law = claims.Claim!;
        double[] heights = problem.Heights;
        double intensity = claims.Rate / problem.Process.Layers[0].Interest, period = heights[pending[^1]] / TailSeries.Top;
        double outright = -Scalars.ExpMinusOne(-intensity * JumpMeasure.Beyond(law, JumpMeasure.Cut * period));

        HashSet<int> settled = [];
        List<int> open = pending.FindAll(i => heights[i] / period >= TailSeries.Top / 2);
        for (int terms = FewestTerms; open.Count > 0; terms *= 4)
        {
            var series = new TailSeries(new JumpMeasure(law, intensity, period, terms, cancellation), cancellation);
            bool last = terms >= MostTerms || 4.0 * terms * open.Count > MostWork;
            open.RemoveAll(i =>
            {
                cancellation.ThrowIfCancellationRequested();
                var (value, truncation, floor) = series.At(heights[i] / period);
                values[i] = Math.Clamp(outright + ((1 - outright) * value), 0, 1);
                errors[i] = Math.Min(1, ((1 - outright) * (truncation + floor)) + (2e-13 * values[i]));
                bool met = errors[i] <= problem.Accuracy.Allowed(values[i]), spent = last || (truncation <= 4 * floor && !series.IsCoarse);
                if (met || (spent && (i == pending[^1] || heights[i] / period >= series.Lowest)))
                {
                    settled.Add(i);
                }

                return met || spent;
            });
        }

        return settled.All(i => double.IsFinite(errors[i])) ? settled : throw new NumericalException("The inversion integral overflowed. Use the method \"auto\".");
    }
}
