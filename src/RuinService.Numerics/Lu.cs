namespace RuinService.Numerics;

/// <summary>LU decomposition with partial pivoting, blocked so that most work is done by the product kernel.</summary>
internal sealed class Lu
{
    private const int Block = 8;

    private readonly Matrix _factors;
    private readonly int[] _pivots;

    /// <summary>Overwrites <paramref name="matrix"/> with its factors.</summary>
    /// <exception cref="NumericalException">The matrix is singular or not finite.</exception>
    public unsafe Lu(Matrix matrix)
    {
        _factors = matrix;
        int n = matrix.Rows;
        _pivots = new int[n];
        fixed (double* cells = matrix.Cells)
        {
            var a = new Strided(cells, matrix.Stride);
            for (int first = 0; first < n; first += Block)
            {
                int end = Math.Min(n, first + Block);
                FactorPanel(a, first, end);
                if (end < n)
                {
                    int width = matrix.Stride - end;
                    for (int i = first + 1; i < end; i++)
                    {
                        ProductKernel.Add(1, width, i - first, -1, a.From(i, first), a.From(first, end), a.From(i, end));
                    }

                    ProductKernel.Add(n - end, width, Block, -1, a.From(end, first), a.From(first, end), a.From(end, end));
                }
            }
        }
    }

    /// <summary>Overwrites the right-hand sides with the solution, and returns it.</summary>
    public unsafe Matrix Solve(Matrix sides)
    {
        int n = _factors.Rows, width = sides.Stride;
        ArgumentOutOfRangeException.ThrowIfNotEqual(sides.Rows, n);
        for (int i = 0; i < n; i++)
        {
            SwapRows(sides, i, _pivots[i]);
        }

        fixed (double* factors = _factors.Cells, cells = sides.Cells)
        {
            Strided a = new(factors, _factors.Stride), x = new(cells, width);
            for (int first = 0; first < n; first += Block)
            {
                int end = Math.Min(n, first + Block);
                ProductKernel.Add(end - first, width, first, -1, a.From(first, 0), x, x.From(first, 0));
                for (int i = first + 1; i < end; i++)
                {
                    ProductKernel.Add(1, width, i - first, -1, a.From(i, first), x.From(first, 0), x.From(i, 0));
                }
            }

            for (int end = n; end > 0; end -= Block)
            {
                int first = Math.Max(0, end - Block);
                ProductKernel.Add(end - first, width, n - end, -1, a.From(first, end), x.From(end, 0), x.From(first, 0));
                for (int i = end - 1; i >= first; i--)
                {
                    ProductKernel.Add(1, width, end - i - 1, -1, a.From(i, i + 1), x.From(i + 1, 0), x.From(i, 0));
                    Vectors.Scale(new Span<double>(x.At(i, 0), width), 1 / *a.At(i, i));
                }
            }
        }

        return sides;
    }

    public double[] Solve(ReadOnlySpan<double> side)
    {
        double[] x = side.ToArray();
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], x[_pivots[i]]) = (x[_pivots[i]], x[i]);
            x[i] -= Vectors.Dot(_factors.Row(i)[..i], x);
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Vectors.Dot(_factors.Row(i)[(i + 1)..], x.AsSpan(i + 1))) / _factors[i, i];
        }

        return x;
    }

    public Matrix Inverse() => Solve(Matrix.Identity(_factors.Rows));

    private static void SwapRows(Matrix matrix, int first, int second)
    {
        if (first == second)
        {
            return;
        }

        Span<double> a = matrix.Row(first), b = matrix.Row(second);
        for (int j = 0; j < a.Length; j++)
        {
            (a[j], b[j]) = (b[j], a[j]);
        }
    }

    private unsafe void FactorPanel(Strided a, int first, int end)
    {
        int n = _factors.Rows;
        for (int k = first; k < end; k++)
        {
            int pivot = k;
            double largest = Math.Abs(*a.At(k, k));
            for (int i = k + 1; i < n; i++)
            {
                double size = Math.Abs(*a.At(i, k));
                if (size > largest)
                {
                    (pivot, largest) = (i, size);
                }
            }

            if (!double.IsNormal(largest))
            {
                throw new NumericalException("A linear system is singular in double precision.");
            }

            _pivots[k] = pivot;
            SwapRows(_factors, k, pivot);
            double* top = a.At(k, 0);
            double inverse = 1 / top[k];
            for (int i = k + 1; i < n; i++)
            {
                double* row = a.At(i, 0);
                double multiplier = row[k] *= inverse;
                for (int j = k + 1; j < end; j++)
                {
                    row[j] -= multiplier * top[j];
                }
            }
        }
    }
}
