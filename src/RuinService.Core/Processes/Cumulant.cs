using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Processes;

/// <summary>κ(α), the growth rate in time of E[e^(α·loss)], for the premiums of the top layer before interest.</summary>
/// <remarks>Terms are summed as their excess over α = 0, so a root keeps its relative accuracy near zero drift.</remarks>
internal sealed class Cumulant(RiskProcess process)
{
    private readonly double[] _premium = process.Layers[^1].Premium;

    /// <summary>κ is infinite beyond this point; 0 for heavy tails.</summary>
    public double Bound { get; } = process.Arrivals.ClaimLaws.Select(law => law.DecayRate).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>κ(α) and h(α), with which e^(α·loss − κt)·h(state) is a martingale. κ is infinite where it does not exist.</summary>
    /// <remarks>For renewal arrivals the martingale is that at claim times.</remarks>
    public (double Kappa, double[] Vector) At(double alpha) =>
        process.Arrivals is MarkovArrivals markov ? Perron(markov, alpha) : (RenewalKappa((RenewalArrivals)process.Arrivals, alpha), [1]);

    /// <summary>The positive root of κ(α) = δ; null where there is none.</summary>
    public double? Root(double discount)
    {
        if (Bound == 0 || (discount == 0 && process.Drift <= 0))
        {
            return null;
        }

        double Excess(double alpha) => ExcessAt(alpha, discount);

        double size = process.Arrivals.ClaimLaws.Select(law => law.Mean).DefaultIfEmpty(process.Volatility * process.Volatility / _premium[0]).Max();
        double low = 0, high = Bound, alpha = Math.Min(Bound / 2, 1 / size), atLow = double.NaN, atHigh = double.NaN;
        for (int step = 0; step < 400 && double.IsNormal(alpha) && alpha > low && alpha < high && alpha * size < 1e9; step++)
        {
            double value = Excess(alpha);
            (low, atLow, high, atHigh) = value < 0 ? (alpha, value, high, atHigh) : (low, atLow, alpha, value);
            if (low > 0 && double.IsFinite(atHigh))
            {
                return Roots.Bracketed(Excess, low, atLow, high, atHigh);
            }

            alpha = low == 0 ? high / 4 : Math.Min(4 * low, (low + high) / 2);
        }

        return null;
    }

    /// <summary>Whether κ(α) = δ has no positive root up to α. It costs one step of <see cref="Root"/>.</summary>
    public bool RootIsAbove(double alpha, double discount) => alpha == 0 || ExcessAt(alpha, discount) < 0;

    // Convex, and negative just above 0.
    private double ExcessAt(double alpha, double discount) => process.Arrivals is RenewalArrivals renewal ? RenewalExcess(renewal, alpha, discount) : At(alpha).Kappa - discount;

    private (double Kappa, double[] Vector) Perron(MarkovArrivals arrivals, double alpha)
    {
        int m = arrivals.StateCount;
        Matrix generator = new(m, m), excess = new(m, m);
        Dictionary<Distribution, double> mgfExcess = [];
        foreach (Transition move in arrivals.Transitions)
        {
            double claim = move.Claim is null ? 0 : mgfExcess.TryGetValue(move.Claim, out double known) ? known : mgfExcess[move.Claim] = move.Claim.MgfExcess(alpha);
            excess[move.From, move.To] += move.Rate * ((claim * Math.Exp(-alpha * move.Payment)) + Scalars.ExpMinusOne(-alpha * move.Payment));
            if (move.From != move.To)
            {
                generator[move.From, move.To] += move.Rate;
                generator[move.From, move.From] -= move.Rate;
            }
        }

        for (int i = 0; i < m; i++)
        {
            excess[i, i] += alpha * ((alpha * process.Volatility * process.Volatility / 2) - _premium[i]);
        }

        if (!(excess.Norm() < 1e150))
        {
            return (double.PositiveInfinity, []);
        }

        // The stationary law annihilates the generator, so only the excess is left of π·K·h.
        double[] vector = Metzler.Perron(generator.Add(excess)).Vector;
        return (Vectors.Dot(arrivals.Stationary, excess.Apply(vector)) / Vectors.Dot(arrivals.Stationary, vector), vector);
    }

    // E[e^(α·claim − (δ + cα)·wait)] − 1.
    private double RenewalExcess(RenewalArrivals arrivals, double alpha, double discount)
    {
        double sum = 0, decay = discount + (_premium[0] * alpha);
        foreach (ClaimClass group in arrivals.Classes)
        {
            double claim = group.Claim.MgfExcess(alpha), wait = arrivals.Wait.MgfExcess(-decay, group.From, group.To);
            double discounted = wait > -group.Probability / 2 ? group.Probability + wait : arrivals.Wait.TiltedMoment(-decay, 0, group.From, group.To);
            sum += double.IsInfinity(claim) ? claim : (claim * discounted) + wait;
        }

        return sum;
    }

    // The excess falls as κ grows, and at κ = −cα the waits drop out.
    private double RenewalKappa(RenewalArrivals arrivals, double alpha)
    {
        double origin = -_premium[0] * alpha, atOrigin = RenewalExcess(arrivals, alpha, origin);
        if (alpha == 0 || !double.IsFinite(atOrigin))
        {
            return alpha == 0 ? 0 : double.PositiveInfinity;
        }

        double sign = Math.Sign(atOrigin), near = 0, far = double.PositiveInfinity, distance = Math.Abs(origin), atNear = -Math.Abs(atOrigin), atFar = double.NaN;
        double Rising(double step) => -sign * RenewalExcess(arrivals, alpha, origin + (sign * step));
        for (int step = 0; step < 2000 && distance > near && distance < far; step++)
        {
            double value = Rising(distance);
            (near, atNear, far, atFar) = value < 0 ? (distance, value, far, atFar) : (near, atNear, distance, value);
            if (near > 0 && double.IsFinite(atFar))
            {
                return origin + (sign * Roots.Bracketed(Rising, near, atNear, far, atFar));
            }

            distance = Math.Min(2 * distance, (near + far) / 2);
        }

        return origin + (sign * near);
    }
}
