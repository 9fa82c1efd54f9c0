using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RuinService.Numerics;

/// <summary>Cubic interpolation at fixed positions, from values at 0, 1, 2 and so on.</summary>
internal sealed class CubicStencil
{
    private readonly (int First, Vector256<double> Weights)[] _rows;

    /// <param name="positions">Those beyond the last value take that value.</param>
    /// <param name="count">How many values there are; at least 4.</param>
    public CubicStencil(IEnumerable<double> positions, int count) => _rows = [.. positions.Select(position => Row(Math.Min(position, count - 1), count))];

    public int Count => _rows.Length;

    /// <summary>The cubic through the four values from <paramref name="first"/> on.</summary>
    public static double Value(ReadOnlySpan<double> values, int first, double position) => Vector256.Dot(Weights(position - first), Vector256.Create(values[first..]));

    /// <summary>Adds scale times the rise from the first value to each position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRises(Span<double> sums, double scale, ReadOnlySpan<double> values)
    {
        double origin = values[0];
        var rows = _rows;
        for (int k = 0; k < rows.Length; k++)
        {
            Vector256<double> terms = rows[k].Weights * Vector256.Create(values.Slice(rows[k].First, 4));
            sums[k] += scale * (Vector128.Sum(terms.GetLower() + terms.GetUpper()) - origin);
        }
    }

    private static (int, Vector256<double>) Row(double position, int count)
    {
        int first = Math.Clamp((int)position - 1, 0, count - 4);
        return (first, Weights(position - first));
    }

    private static Vector256<double> Weights(double t) =>
        Vector256.Create((1 - t) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, t * (1 - t) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6);
}
