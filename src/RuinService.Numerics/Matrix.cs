namespace RuinService.Numerics;

/// <summary>A dense real matrix, row-major, with each row padded by zeros to whole vectors.</summary>
internal sealed class Matrix
{
    private readonly double[] _cells;

    public Matrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Stride = (columns + ProductKernel.Width - 1) / ProductKernel.Width * ProductKernel.Width;
        _cells = new double[rows * Stride];
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    /// <summary>All rows, with their padding.</summary>
    public Span<double> Cells => _cells;

    public long Bytes => 64 + (8L * _cells.Length);

    public ref double this[int row, int column] => ref _cells[(row * Stride) + column];

    public static Matrix operator *(Matrix left, Matrix right) => new Matrix(left.Rows, right.Columns).AddProduct(left, right);

    public static Matrix Identity(int order) => new Matrix(order, order).AddToDiagonal(1);

    public static Matrix FromRows(params IReadOnlyList<IReadOnlyList<double>> rows)
    {
        var matrix = new Matrix(rows.Count, rows[0].Count);
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < matrix.Columns; j++)
            {
                matrix[i, j] = rows[i][j];
            }
        }

        return matrix;
    }

    public Span<double> Row(int row) => _cells.AsSpan(row * Stride, Columns);

    public Matrix Clone() => new Matrix(Rows, Columns).CopyFrom(this);

    public Matrix CopyFrom(Matrix source)
    {
        source.Cells.CopyTo(Cells);
        return this;
    }

    public Matrix Clear()
    {
        Cells.Clear();
        return this;
    }

    public Matrix Transposed()
    {
        var result = new Matrix(Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            var row = Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                result[j, i] = row[j];
            }
        }

        return result;
    }

    public Matrix Scale(double factor)
    {
        Vectors.Scale(Cells, factor);
        return this;
    }

    public Matrix Add(Matrix other, double scale = 1)
    {
        Vectors.AddScaled(Cells, scale, other.Cells);
        return this;
    }

    public Matrix AddToDiagonal(double value)
    {
        for (int i = 0; i < Rows; i++)
        {
            this[i, i] += value;
        }

        return this;
    }

    /// <summary>this += scale·left·right. Neither factor may be this matrix.</summary>
    public unsafe Matrix AddProduct(Matrix left, Matrix right, double scale = 1)
    {
        if (left.Rows != Rows || right.Columns != Columns || left.Columns != right.Rows)
        {
            throw new ArgumentException("The shapes of the factors do not match.", nameof(right));
        }

        fixed (double* a = left._cells, b = right._cells, c = _cells)
        {
            ProductKernel.Add(Rows, Stride, left.Columns, scale, new(a, left.Stride), new(b, right.Stride), new(c, Stride));
        }

        return this;
    }

    /// <summary>This matrix times a column.</summary>
    public double[] Apply(ReadOnlySpan<double> column)
    {
        var result = new double[Rows];
        for (int i = 0; i < Rows; i++)
        {
            result[i] = Vectors.Dot(Row(i), column);
        }

        return result;
    }

    /// <summary>A row times this matrix.</summary>
    public double[] ApplyLeft(ReadOnlySpan<double> row)
    {
        var result = new double[Columns];
        for (int i = 0; i < Rows; i++)
        {
            Vectors.AddScaled(result, row[i], Row(i));
        }

        return result;
    }

    /// <summary>The largest absolute row sum; NaN if any entry is.</summary>
    public double Norm()
    {
        double norm = 0;
        for (int i = 0; i < Rows; i++)
        {
            norm = Math.Max(norm, Vectors.AbsoluteSum(_cells.AsSpan(i * Stride, Stride)));
        }

        return norm;
    }
}
