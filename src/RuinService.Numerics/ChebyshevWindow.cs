using System.Collections.Concurrent;

namespace RuinService.Numerics;

/// <summary>Dolph and Chebyshev's window: the weights that average away the widest band of frequencies for a given leakage.</summary>
/// <remarks>
/// A short one is close to the binomial weights of Euler summation. A long one damps every frequency above
/// 2·damping/length, where the binomial weights need √(8·damping/length).
/// </remarks>
internal static class ChebyshevWindow
{
    private static readonly ConcurrentDictionary<(int Length, int Damping), double[]> Windows = new();

    /// <summary>Weights that add up to 1 and leak e^(−damping). They are kept for ever, so the arguments must come from a small set.</summary>
    public static ReadOnlySpan<double> Of(int length, int damping) => Windows.GetOrAdd((length, damping), static key => Build(key.Length, key.Damping));

    // The inverse Fourier transform of T(cosh(spread)·cos(θ/2)), with the argument kept as its distance from 1.
    private static double[] Build(int length, int damping)
    {
        int degree = length - 1;
        double excess = 2 * Math.Pow(Math.Sinh((damping + Math.Log(2)) / degree / 2), 2);
        double[] cosines = [.. Enumerable.Range(0, 2 * length).Select(i => double.CosPi((double)i / length))];
        var weights = new double[length];
        for (int j = 0; 2 * j < length; j++)
        {
            double above = (excess * cosines[j]) - (2 * Math.Pow(double.SinPi(j / (2.0 * length)), 2)), half = Math.Sqrt(Math.Abs(above) / 2);
            double response = (j == 0 ? 1 : 2) * (above > 0 ? Math.Cosh(2 * degree * Math.Asinh(half)) : Math.Cos(2 * degree * Math.Asin(half)));
            for (int i = 0; i < length; i++)
            {
                weights[i] += response * cosines[Math.Abs((2 * i) - degree) * j % cosines.Length];
            }
        }

        Vectors.Scale(weights, 1 / weights.Sum());
        return weights;
    }
}
