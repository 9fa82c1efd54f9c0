using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>The law of a claim size or a waiting time. Immutable and safe to share between threads.</summary>
public abstract partial class Distribution
{
    private protected Distribution()
    {
    }

    /// <summary>E[X]; infinite where it does not exist.</summary>
    public double Mean => Moment(1);

    /// <summary>Moments exist below this order and not from it on.</summary>
    internal virtual double TailIndex => double.PositiveInfinity;

    /// <summary>sup{r : E[e^(rX)] is finite}; 0 for a heavy tail.</summary>
    internal abstract double DecayRate { get; }

    /// <summary>The upper end of the support.</summary>
    internal virtual double Maximum => double.PositiveInfinity;

    /// <summary>Whether the density is analytic on (0, ∞): no atom and no kink.</summary>
    internal virtual bool IsSmooth => true;

    /// <summary>The order of the matrix-exponential form; 0 where the Laplace transform is not rational.</summary>
    internal virtual long PhaseCount => 0;

    internal bool IsRational => PhaseCount > 0;

    /// <summary>The law as a mixture of laws that are no mixtures.</summary>
    internal virtual IReadOnlyList<(double Weight, Distribution Law)> Components => [(1, this)];

    /// <summary>E[X^order]; infinite where it does not exist.</summary>
    public abstract double Moment(int order);

    /// <summary>P(X &gt; x), computed directly so that it keeps relative accuracy in the tail.</summary>
    public abstract double Survival(double x);

    /// <summary>P(X ≤ x), computed directly so that it keeps relative accuracy near 0.</summary>
    public abstract double Cdf(double x);

    /// <summary>E[max(X − retention, 0)].</summary>
    internal abstract double StopLoss(double retention);

    /// <summary>The law of factor·X.</summary>
    internal abstract Distribution Scaled(double factor);

    /// <summary>The law of min(X, limit).</summary>
    internal virtual Distribution Limited(double limit) => limit >= Maximum ? this : new LimitedLaw(this, limit);

    /// <summary>(α, T, t) of a rational law that is no mixture.</summary>
    internal virtual MatrixForm ToMatrixForm() => throw new InvalidOperationException("The law is not rational, or is a mixture.");

    /// <summary>Reports nodes and weights whose sum gives E[g(X); from ≤ X &lt; to] to rounding error.</summary>
    /// <param name="from">The lower end, included.</param>
    /// <param name="to">The upper end, left out. It must be finite unless the tail is light.</param>
    /// <param name="width">A length over which g is close to a polynomial of degree 20.</param>
    /// <param name="node">Takes each point and its weight.</param>
    internal abstract void Discretise(double from, double to, double width, Action<double, double> node);

    /// <summary>P(X ≥ x).</summary>
    internal virtual double AtLeast(double x) => Survival(x);

    /// <summary>P(from ≤ X &lt; to).</summary>
    internal virtual double Probability(double from, double to) =>
        double.IsPositiveInfinity(to) ? AtLeast(from) : Cdf(to) < 0.5 ? Cdf(to) - Cdf(from) : Survival(from) - Survival(to);

    /// <summary>E[e^(rX) − 1; from ≤ X &lt; to], with relative accuracy for small r; infinite where it does not exist.</summary>
    internal virtual double MgfExcess(double r, double from = 0, double to = double.PositiveInfinity)
    {
        if (r == 0 || Diverges(r, to))
        {
            return r == 0 ? 0 : double.PositiveInfinity;
        }

        double end = r < 0 ? Math.Min(to, from - (40 / r)) : to, sum = end < to ? -Probability(end, to) : 0;
        Discretise(from, end, 8 / Math.Abs(r), (x, weight) => sum += weight * Scalars.ExpMinusOne(r * x));
        return sum;
    }

    /// <summary>E[X^order·e^(rX); from ≤ X &lt; to]; infinite where it does not exist.</summary>
    internal virtual double TiltedMoment(double r, int order, double from = 0, double to = double.PositiveInfinity)
    {
        if (r == 0 && double.IsPositiveInfinity(to) && DecayRate == 0)
        {
            return Moment(order) - (from > 0 ? TiltedMoment(0, order, 0, from) : 0);
        }

        if (Diverges(r, to))
        {
            return double.PositiveInfinity;
        }

        double sum = 0;
        Discretise(from, r < 0 ? Math.Min(to, from - (750 / r)) : to, 8 / Math.Abs(r), (x, weight) => sum += Math.Exp(Math.Log(weight) + (r * x)) * Math.Pow(x, order));
        return sum;
    }

    /// <summary>Writes what tells this law from every other.</summary>
    internal abstract void Describe(FingerprintWriter writer);

    private protected static bool IsWhole(double from, double to) => from <= 0 && double.IsPositiveInfinity(to);

    private bool Diverges(double r, double to) => r > 0 && r >= DecayRate && double.IsPositiveInfinity(to);
}
