using System.Numerics;
using System.Runtime.CompilerServices;

namespace RuinService.Numerics;

/// <summary>e^(−x)·Σ terms[k]·xᵏ/k!, the last step of uniformisation. With no negative term it keeps relative accuracy.</summary>
internal static class PoissonMixture
{
    /// <summary>Beyond this mean the sum could overflow.</summary>
    public const double LargestMean = 600;

    // Independent chains of multiplications, to hide their latency.
    private const int Chains = 4;

    /// <summary>How many terms leave out less than 1e-18 of the Poisson law.</summary>
    public static int TermsFor(double mean) => (int)(mean + (9 * Math.Sqrt(mean)) + 24);

    /// <summary>The mixture at x = rate·point, for rising points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Evaluate(double[] terms, double rate, double[] points)
    {
        int lanes = Vector<double>.Count, block = Chains * lanes;
        double[] values = new double[points.Length], inverses = new double[terms.Length];
        for (int k = 0; k < inverses.Length; k++)
        {
            inverses[k] = 1.0 / (k + 1);
        }

        Span<double> means = stackalloc double[block];
        for (int first = 0; first < points.Length; first += block)
        {
            int count = Math.Min(block, points.Length - first);
            for (int i = 0; i < block; i++)
            {
                means[i] = rate * points[first + Math.Min(i, count - 1)];
            }

            Vector<double> x0 = new(means), x1 = new(means[lanes..]), x2 = new(means[(2 * lanes)..]), x3 = new(means[(3 * lanes)..]);
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
            for (int k = Math.Min(terms.Length, TermsFor(means[^1])) - 1; k >= 0; k--)
            {
                Vector<double> term = new(terms[k]), inverse = new(inverses[k]);
                s0 = Vector.MultiplyAddEstimate(s0, x0 * inverse, term);
                s1 = Vector.MultiplyAddEstimate(s1, x1 * inverse, term);
                s2 = Vector.MultiplyAddEstimate(s2, x2 * inverse, term);
                s3 = Vector.MultiplyAddEstimate(s3, x3 * inverse, term);
            }

            (s0 * Vector.Exp(-x0)).CopyTo(means);
            (s1 * Vector.Exp(-x1)).CopyTo(means[lanes..]);
            (s2 * Vector.Exp(-x2)).CopyTo(means[(2 * lanes)..]);
            (s3 * Vector.Exp(-x3)).CopyTo(means[(3 * lanes)..]);
            means[..count].CopyTo(values.AsSpan(first));
        }

        return values;
    }
}
