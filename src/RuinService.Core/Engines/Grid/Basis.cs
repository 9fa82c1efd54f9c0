using System.Runtime.CompilerServices;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The Legendre polynomials Lₖ on [0, 1], in which the solution is written on each element.</summary>
internal static class Basis
{
    /// <summary>The polynomials on each element of the answer.</summary>
    public const int Modes = 12;

    /// <summary>The polynomials on each element of the solution that checks it.</summary>
    public const int CheckModes = 9;

    // x·Pₖ = Up[k]·Pₖ₊₁ + Down[k]·Pₖ₋₁.
    private static readonly double[] Up = [.. Enumerable.Range(0, Modes + 1).Select(k => (k + 1.0) / ((2 * k) + 1))];
    private static readonly double[] Down = [.. Up.Select(up => 1 - up)];

    /// <summary>Lₖ(0).</summary>
    public static int Sign(int k) => 1 - (2 * (k & 1));

    /// <summary>∫Lₐ·Lᵦ′.</summary>
    public static int Slope(int a, int b) => b > a && ((a + b) & 1) == 1 ? 2 : 0;

    /// <summary>∫t·Lₐ·Lᵦ′.</summary>
    public static double RampedSlope(int a, int b) => a < b ? 1 : a == b ? b / ((2.0 * b) + 1) : 0;

    public static double Value(ReadOnlySpan<double> series, double t)
    {
        Span<double> values = stackalloc double[series.Length];
        GaussRule.Legendre((2 * t) - 1, values);
        return Vectors.Dot(series, values);
    }

    /// <summary>Row a takes the series of Lₐ(start + width·t), which has a + 1 terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Restrict(double start, double width, Span<double> rows)
    {
        double centre = (2 * start) + width - 1;
        rows.Clear();
        (rows[0], rows[Modes], rows[Modes + 1]) = (1, centre, width);
        for (int a = 1; a < Modes - 1; a++)
        {
            Span<double> previous = rows.Slice((a - 1) * Modes, Modes), row = rows.Slice(a * Modes, Modes), next = rows.Slice((a + 1) * Modes, Modes);
            double scale = 1 / Up[a], below = 0;
            for (int k = 0; k <= a + 1; k++)
            {
                double above = k < a ? Down[k + 1] * row[k + 1] : 0;
                next[k] = scale * ((centre * row[k]) + (width * (below + above)) - (Down[a] * previous[k]));
                below = Up[k] * row[k];
            }
        }
    }

    /// <summary>
    /// Adds scale times the series that an upwind scheme with as many modes as <paramref name="series"/> gives for the integral
    /// of a function from a point to the top of the element: it is exact at the bottom and in all moments but the last.
    /// </summary>
    public static void AddIntegral(Span<double> series, double scale, ReadOnlySpan<double> moments)
    {
        series[0] += scale * (moments[0] + moments[1]) / 2;
        for (int k = 1; k < series.Length; k++)
        {
            series[k] += scale * (moments[Math.Min(k + 1, series.Length - 1)] - moments[k - 1]) / 2;
        }
    }
}
