using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>A law with a density that is analytic inside its support.</summary>
internal abstract class DensityLaw : Distribution
{
    private static readonly GaussRule Rule = GaussRule.Of(20);

    /// <summary>The mass below this point is either lost to underflow or so near 0 that it counts as one node.</summary>
    protected abstract double Floor { get; }

    /// <summary>The mass above this point is lost to underflow.</summary>
    protected virtual double Ceiling => Maximum;

    public abstract double LogDensity(double x);

    public virtual double Density(double x) => Math.Exp(LogDensity(x));

    internal override void Discretise(double from, double to, double width, Action<double, double> node)
    {
        to = Math.Min(to, Ceiling);
        double x = Math.Max(from, Math.Min(Floor, to));
        if (x > from && Cdf(x) - Cdf(from) is > 0 and double lump)
        {
            node(from, lump);
        }

        for (int panels = 0; x < to; panels++)
        {
            double end = Math.Min(to, x + Stride(x, Math.Min(width, to - x))), length = end - x;
            if (length <= 0 && to - x <= 4 * Scalars.Epsilon * to)
            {
                break;
            }

            if (!(length > 0 && double.IsFinite(length)) || panels > 1_000_000)
            {
                throw new NumericalException("A distribution is too narrow or too wide to integrate in double precision.");
            }

            for (int i = 0; i < Rule.Nodes.Length; i++)
            {
                double point = x + (length * Rule.Nodes[i]), weight = length * Rule.Weights[i] * Density(point);
                if (weight > 0)
                {
                    node(point, weight);
                }
            }

            x = end;
        }
    }

    /// <summary>The longest step from x, up to <paramref name="most"/>, over which the density is easy to integrate.</summary>
    protected virtual double Stride(double x, double most)
    {
        // The singularity at 0 is kept a whole step away.
        double step = Math.Min(most, x), here = LogDensity(x);
        for (; step > Scalars.Epsilon * x; step /= 2)
        {
            double middle = LogDensity(x + (step / 2)), end = LogDensity(x + step);
            if (Math.Abs(end - here) <= 10 && Math.Abs(end - (2 * middle) + here) <= 1)
            {
                break;
            }
        }

        return step;
    }
}
