using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>Lundberg's equation f(α) = 0 at complex α, for rational claims and a constant premium.</summary>
/// <remarks>f is the determinant of the cumulant matrix, or E[e^(α(X − cW))] − 1 for renewal arrivals.</remarks>
internal sealed class LundbergEquation(RiskProcess process, CancellationToken cancellation)
{
    private readonly Dictionary<Distribution, PhaseForm> _forms = [];
    private readonly double[] _premium = process.Layers[0].Premium;

    /// <summary>f′/f; infinite at a root, and NaN where f overflows.</summary>
    public Complex LogSlope(Complex alpha) => process.Arrivals is RenewalArrivals renewal ? RenewalSlope(renewal, alpha) : MarkovSlope(process.Arrivals.Matrices!, alpha);

    private Complex RenewalSlope(RenewalArrivals arrivals, Complex alpha)
    {
        Complex value = -1, slope = 0;
        foreach (ClaimClass group in arrivals.Classes)
        {
            var (claim, claimSlope) = Generating(group.Claim, alpha);
            var (wait, waitSlope) = arrivals.Matrices is null ? Integrated(arrivals.Wait, group, -_premium[0] * alpha) : Generating(arrivals.Wait, -_premium[0] * alpha);
            value += claim * wait;
            slope += (claimSlope * wait) - (_premium[0] * claim * waitSlope);
        }

        return !Complex.IsFinite(value + slope) ? double.NaN : value == 0 ? double.PositiveInfinity : slope / value;
    }

    private Complex MarkovSlope(MatrixArrivals arrivals, Complex alpha)
    {
        int m = arrivals.StateCount;
        ComplexMatrix matrix = ComplexMatrix.From(arrivals.Quiet), slopes = new(m, m);
        void Add(int from, int to, Complex rate, (Complex Value, Complex Slope) claim, double payment)
        {
            rate *= Complex.Exp(-alpha * payment);
            matrix[from, to] += rate * claim.Value;
            slopes[from, to] += rate * (claim.Slope - (payment * claim.Value));
        }

        double variance = process.Volatility * process.Volatility;
        for (int i = 0; i < m; i++)
        {
            Add(i, i, 1, (alpha * ((alpha * variance / 2) - _premium[i]), (alpha * variance) - _premium[i]), 0);
        }

        foreach (Transition move in arrivals.PaidSwitches)
        {
            Add(move.From, move.To, move.Rate, (1, 0), move.Payment);
        }

        foreach (ClaimStream stream in arrivals.Streams)
        {
            var (claim, to) = (Generating(stream.Law, alpha), Array.IndexOf(stream.Next, 1));
            foreach (int from in Enumerable.Range(0, m).Where(state => stream.Rates[state] > 0))
            {
                Add(from, to, stream.Rates[from], claim, stream.Payment);
            }
        }

        if (!slopes.Cells.All(Complex.IsFinite))
        {
            return double.NaN;
        }

        try
        {
            new ComplexLu(matrix).Solve(slopes);
            return Enumerable.Range(0, m).Aggregate(Complex.Zero, (trace, i) => trace + slopes[i, i]);
        }
        catch (NumericalException)
        {
            // The matrix is finite, so it is singular.
            return double.PositiveInfinity;
        }
    }

    // E[e^(zX)] and its derivative, continued past the poles.
    private (Complex Value, Complex Slope) Generating(Distribution law, Complex z)
    {
        PhaseForm form = _forms.GetValueOrDefault(law) ?? (_forms[law] = PhaseChain.Join([.. RationalPhases.Of(law, isCheck: false, cancellation)]));
        Complex[] pivots = form.Pivots(-z), column = form.SolveColumn(pivots, [.. form.Exit]);
        return (Vectors.Dot(form.Initial, column), Vectors.Dot(form.Initial, form.SolveColumn(pivots, column)));
    }

    private static (Complex Value, Complex Slope) Integrated(Distribution wait, ClaimClass group, Complex z)
    {
        if (!(-z.Real > 1e-3 * z.Magnitude))
        {
            return (double.NaN, double.NaN);
        }

        Complex value = 0, slope = 0;
        wait.Discretise(group.From, Math.Min(group.To, -745 / z.Real), 8 / z.Magnitude, (time, weight) =>
        {
            Complex term = weight * Complex.Exp(z * time);
            (value, slope) = (value + term, slope + (time * term));
        });
        return (value, slope);
    }
}
