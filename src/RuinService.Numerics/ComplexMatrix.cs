using System.Numerics;

namespace RuinService.Numerics;

/// <summary>A dense complex matrix, row-major.</summary>
internal sealed class ComplexMatrix(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public Complex[] Cells { get; } = new Complex[rows * columns];

    public long Bytes => 64 + (16L * Cells.Length);

    public ref Complex this[int row, int column] => ref Cells[(row * columns) + column];

    public static ComplexMatrix operator *(ComplexMatrix left, ComplexMatrix right)
    {
        var product = new ComplexMatrix(left.Rows, right.Columns);
        for (int i = 0; i < left.Rows; i++)
        {
            right.AddRows(product.Row(i), left.Row(i));
        }

        return product;
    }

    public static ComplexMatrix Identity(int order)
    {
        var identity = new ComplexMatrix(order, order);
        for (int i = 0; i < order; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public static ComplexMatrix From(Matrix real)
    {
        var matrix = new ComplexMatrix(real.Rows, real.Columns);
        for (int i = 0; i < real.Rows; i++)
        {
            for (int j = 0; j < real.Columns; j++)
            {
                matrix[i, j] = real[i, j];
            }
        }

        return matrix;
    }

    public Span<Complex> Row(int row) => Cells.AsSpan(row * columns, columns);

    public ComplexMatrix Clone()
    {
        var copy = new ComplexMatrix(rows, columns);
        Cells.CopyTo(copy.Cells, 0);
        return copy;
    }

    /// <summary>target += weights × this matrix.</summary>
    public void AddRows(Span<Complex> target, ReadOnlySpan<Complex> weights)
    {
        // Rows with no weight are skipped, which keeps sparse products cheap.
        if (weights.Length > 2 && target.Length == columns && !weights.Contains(Complex.Zero))
        {
            Vectors.AddRows(target, weights, Cells);
            return;
        }

        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] != Complex.Zero)
            {
                Vectors.AddScaled(target, weights[i], Row(i));
            }
        }
    }

    /// <summary>This matrix times a column.</summary>
    public Complex[] Apply(ReadOnlySpan<Complex> column)
    {
        var result = new Complex[rows];
        for (int i = 0; i < rows; i++)
        {
            result[i] = Vectors.Dot(Row(i), column);
        }

        return result;
    }
}
