using System.Numerics;

namespace RuinService.Numerics;

/// <summary>Large complex linear systems through the blocked real kernels, which outrun <see cref="ComplexLu"/> even at twice the order.</summary>
internal static class RealEmbedding
{
    /// <summary>Overwrites the right-hand sides with the solution.</summary>
    /// <exception cref="NumericalException">The matrix is singular or not finite.</exception>
    public static void Solve(ComplexMatrix matrix, ComplexMatrix sides)
    {
        int n = matrix.Rows, order = IsReal(matrix) && IsReal(sides) ? n : 2 * n;
        Matrix system = new(order, order), parts = new(order, sides.Columns);
        for (int i = 0; i < order; i++)
        {
            Part(matrix.Row(i % n), i < n ? 1 : 0, i < n ? 0 : 1, system.Row(i));
            Part(sides.Row(i % n), i < n ? 1 : 0, i < n ? 0 : 1, parts.Row(i));
            if (order > n)
            {
                Part(matrix.Row(i % n), i < n ? 0 : 1, i < n ? -1 : 0, system.Row(i)[n..]);
            }
        }

        new Lu(system).Solve(parts);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < sides.Columns; j++)
            {
                sides[i, j] = new Complex(parts[i, j], order > n ? parts[n + i, j] : 0);
            }
        }
    }

    private static bool IsReal(ComplexMatrix matrix) => Array.TrueForAll(matrix.Cells, cell => cell.Imaginary == 0);

    private static void Part(ReadOnlySpan<Complex> source, double real, double imaginary, Span<double> target)
    {
        for (int j = 0; j < source.Length; j++)
        {
            target[j] = (real * source[j].Real) + (imaginary * source[j].Imaginary);
        }
    }
}
