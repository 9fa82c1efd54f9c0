using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Any payoff within a horizon, for the classical model with claims on a lattice: exact, backward in time, one step of the lattice at a time.</summary>
/// <remarks>While the premium earns one step the fractional part of the surplus is known, and claims change only its whole part. O(steps²) for each fractional part.</remarks>
internal sealed class LatticeRecursion
{
    private const double MostWork = 2e10;
    private const double Negligible = 1e-24;

    // In mean times to a claim: so short that the Poisson weights are polynomials.
    private const double Stride = 0.6;

    private static readonly LegendreTable Table = LegendreTable.Of(Basis.Modes);

    private readonly Problem _problem;
    private readonly SolveContext _context;
    private readonly double _step;
    private readonly int _levels;
    private readonly ClaimMeasure _claims;
    private readonly Convolver _claim;

    // Per step: all claims, those that are not 0, and the discount.
    private readonly double _rate;
    private readonly double _moves;
    private readonly double _discount;

    private LatticeRecursion(Problem problem, SolveContext context, double step)
    {
        (_problem, _context, _step) = (problem, context, step);
        var (law, rates, _, _) = problem.Process.Arrivals.Matrices!.Streams[0];
        _claims = new ClaimMeasure(law, context.Cancellation);
        _levels = (int)((problem.Heights[^1] / step) + Steps(problem, step)) + 3;
        _rate = rates[0] * step / problem.Process.Income;
        (_moves, _discount) = (_rate * law.Survival(0), problem.Discount * step / problem.Process.Income);
        _claim = new Convolver([.. Enumerable.Range(0, _levels).Select(k => k == 0 ? 0 : law.Probability((k - 0.5) * step, (k + 0.5) * step) / law.Survival(0))]);
    }

    /// <summary>Null unless the claims lie on a lattice that is coarse enough.</summary>
    public static Estimates? TrySolve(Problem problem, SolveContext context)
    {
        ClaimStream claims = problem.Process.Arrivals.Matrices!.Streams[0];
        if (new Atoms(claims.Law) is not { AreAll: true, Span: double step } atoms)
        {
            return null;
        }

        double steps = Steps(problem, step), levels = (problem.Heights[^1] / step) + steps + 3;
        double pieces = 2 + (2 * (claims.Rates[0] + problem.Discount) * step / problem.Process.Income / Stride);
        double piece = (levels * 25 * (10 + Math.Min(atoms.Count, 100))) + (2e4 * Math.Min(levels, claims.Law.Maximum / step));
        double work = problem.Payoffs.Count * ByFraction(problem, step).Count() * ((steps * levels * Math.Min(100, 20 * claims.Law.Maximum / step)) + (pieces * piece));
        return work < MostWork && levels < 1e6 ? new LatticeRecursion(problem, context, step).Solve() : null;
    }

    private static double Steps(Problem problem, double step) => problem.Horizon!.Value * problem.Process.Income / step;

    private static IEnumerable<IGrouping<double, int>> ByFraction(Problem problem, double step) =>
        Enumerable.Range(0, problem.Heights.Length).GroupBy(i => Math.Round(problem.Heights[i] / step % 1, 13) % 1);

    private static double[] Risen(double[] values) => [.. values.AsSpan(1), 0];

    private Estimates Solve()
    {
        var estimates = Estimates.For(_problem, GridEngine.Method);
        double steps = Steps(_problem, _step);
        var kept = new Convolver([.. Back([1, .. new double[_levels - 1]], 0, 1, null).Select(mass => mass > Negligible ? mass : 0)]);
        for (int payoff = 0; payoff < _problem.Payoffs.Count; payoff++)
        {
            var source = new RuinSource(_claims, _problem.Payoffs[payoff]);
            double[] paid = Back(new double[_levels], 0, 1, source);
            foreach (var group in ByFraction(_problem, _step))
            {
                double[] values = Start(group.Key, steps, source, kept, paid);
                double noise = (kept.IsNoisy || _claim.IsNoisy ? 1e-15 : 1e-18) * (steps + 4) * values.Max();
                foreach (int i in group)
                {
                    double value = Math.Max(0, values[(int)Math.Round((_problem.Heights[i] / _step) - group.Key)]);
                    for (int row = _problem.Row(payoff, 0); row < _problem.Row(payoff + 1, 0); row++)
                    {
                        (estimates.Values[row][i], estimates.Errors[row][i]) = (value, noise + (value * (1e-12 + (2e-15 * steps))));
                    }
                }
            }
        }

        return estimates;
    }

    // The values, by whole part, at the start of so many steps.
    private double[] Start(double fraction, double steps, RuinSource source, Convolver kept, double[] paid)
    {
        if (fraction + steps <= 1)
        {
            return Back(new double[_levels], fraction, steps, source);
        }

        var (whole, rest) = (Math.Floor(fraction + steps), (fraction + steps) % 1);
        double[] values = Back(new double[_levels], 0, rest, source);
        for (int done = 1; done < whole; done++)
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> carried = kept.Apply(values.AsSpan(1, _levels - done), _levels - done);
            paid.CopyTo(values, 0);
            Vectors.AddScaled(values.AsSpan(0, carried.Length), 1, carried);
        }

        return Back(Risen(values), fraction, 1 - fraction, source);
    }

    // From the values at the fractional part from + length to those at from.
    private double[] Back(double[] values, double from, double length, RuinSource? source)
    {
        int pieces = (int)Math.Ceiling(length * (_moves + _discount) / Stride);
        for (int piece = pieces - 1; piece >= 0; piece--)
        {
            double span = length / pieces;
            double[][] moments = source is null ? [] : [.. Enumerable.Range(0, (int)Math.Min(_levels, Math.Round(_claims.Maximum / _step))).Select(level => Moments(source, level + from + (piece * span), span))];

            // Horner's rule over the number of claims before the end of the piece, or before the one that ruins.
            var sum = new double[_levels];
            for (int n = SealTable.MostClaims(_moves * span, Negligible); n >= 0; n--)
            {
                _context.Cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<double> lowered = _claim.Apply(sum, _levels);
                Array.Clear(sum);
                lowered.CopyTo(sum);
                Vectors.AddScaled(sum, Weight(n, span), values);
                var series = new double[Basis.Modes];
                for (int j = 0; j < series.Length; j++)
                {
                    Vectors.AddScaled(series, _rate * Weight(n, span * Table.Nodes[j]), Table.Cardinal(j));
                }

                for (int level = 0; level < moments.Length; level++)
                {
                    sum[level] += Vectors.Dot(series, moments[level]);
                }
            }

            values = sum;
        }

        return values;
    }

    private double Weight(int claims, double time) => PoissonWindow.Probability(claims, _moves * time) * Math.Exp(-_discount * time);

    // In steps.
    private double[] Moments(RuinSource source, double from, double length)
    {
        double bottom = from * _step, top = Math.Max((from + length) * _step, Math.BitIncrement(bottom));
        return [.. source.Integrate(bottom, top, Basis.Modes).Select(moment => moment * length / (top - bottom))];
    }
}
