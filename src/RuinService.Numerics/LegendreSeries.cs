using System.Numerics;
using System.Runtime.CompilerServices;

namespace RuinService.Numerics;

/// <summary>Polynomials on [0, 1] as coefficients of P₀(2s − 1), P₁(2s − 1), …</summary>
/// <remarks>
/// J is integration from 0, with the term that exceeds the degree folded into the last one so that the value at 1 stays exact.
/// It is tridiagonal, and y = y₀ + J·y′ is the upwind discontinuous Galerkin method.
/// </remarks>
internal static class LegendreSeries
{
    /// <summary>The most coefficients that a series may have.</summary>
    public const int Longest = 32;

    // J[k + 1, k] = −J[k − 1, k] = Steps[k]. The first and the last column have it on the diagonal too.
    private static readonly double[] Steps = [.. Enumerable.Range(0, Longest + 1).Select(k => 0.5 / ((2 * k) + 1))];

    public static Complex AtStart(ReadOnlySpan<Complex> series)
    {
        Complex sum = 0;
        for (int k = series.Length - 1; k >= 0; k--)
        {
            sum = series[k] - sum;
        }

        return sum;
    }

    public static Complex AtEnd(ReadOnlySpan<Complex> series)
    {
        Complex sum = 0;
        for (int k = series.Length - 1; k >= 0; k--)
        {
            sum += series[k];
        }

        return sum;
    }

    /// <summary>target += scale·J·series.</summary>
    public static void AddIntegral(Span<Complex> target, Complex scale, ReadOnlySpan<Complex> series)
    {
        for (int k = 0; k < series.Length; k++)
        {
            target[k] = Vectors.MultiplyAdd(scale, Integral(series, k), target[k]);
        }
    }

    /// <summary>Fills <paramref name="pivots"/> with the inverted pivots of I − zJ. None vanishes where Re z ≤ 0.</summary>
    public static void Factor(Complex z, Span<Complex> pivots)
    {
        int last = pivots.Length - 1;
        pivots[0] = 1 / (1 - (z * Steps[0]));
        for (int k = 1; k <= last; k++)
        {
            Complex pivot = 1 + (z * pivots[k - 1] * (Steps[k - 1] * Steps[k]) * z);
            pivots[k] = 1 / (k == last ? pivot - (z * Steps[k]) : pivot);
        }
    }

    /// <summary>Overwrites a series with (I − zJ)⁻¹ times it. The constant 1 turns into e^(zs).</summary>
    public static void Solve(Complex z, ReadOnlySpan<Complex> pivots, Span<Complex> series)
    {
        double[] steps = Steps;
        Complex last = series[0] *= pivots[0];
        for (int k = 1; k < series.Length; k++)
        {
            series[k] = last = Vectors.MultiplyAdd(Vectors.MultiplyAdd(Times(steps[k - 1], z), last, series[k]), pivots[k], 0);
        }

        for (int k = series.Length - 2; k >= 0; k--)
        {
            series[k] = last = Vectors.MultiplyAdd(Vectors.MultiplyAdd(Times(-steps[k + 1], z), pivots[k], 0), last, series[k]);
        }
    }

    /// <summary>The moments ∫Pⱼ·φ(J)Pₖ of a function of J, from the series φ(J)·1.</summary>
    /// <remarks>
    /// φ(J) commutes with J, which gives each column from the two before. That is stable below the diagonal,
    /// and the rest follows from the symmetry of a convolution. O(p²), however many poles φ has.
    /// </remarks>
    public static ComplexMatrix ConvolutionMoments(ReadOnlySpan<Complex> response)
    {
        int terms = response.Length;
        var moments = new ComplexMatrix(terms, terms);
        Span<Complex> column = stackalloc Complex[terms], before = stackalloc Complex[terms];
        response.CopyTo(column);
        Vectors.AddScaled(before, -1, response);
        for (int k = 0; k < terms; k++)
        {
            for (int j = k; j < terms; j++)
            {
                Complex moment = moments[j, k] = 2 * Steps[j] * column[j];
                moments[k, j] = (j + k) % 2 == 0 ? moment : -moment;
                before[j] += Integral(column, j) * ((4 * k) + 2);
            }

            Span<Complex> next = before;
            before = column;
            column = next;
        }

        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Integral(ReadOnlySpan<Complex> series, int k)
    {
        int lower = Math.Max(k - 1, 0), upper = Math.Min(k + 1, series.Length - 1);
        return Times(Steps[lower], series[lower]) + Times(upper == k ? Steps[k] : -Steps[upper], series[upper]);
    }

    // The framework's product with a real number tests for infinities first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Times(double factor, Complex value) => new(factor * value.Real, factor * value.Imaginary);
}
