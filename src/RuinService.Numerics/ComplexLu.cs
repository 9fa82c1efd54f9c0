using System.Numerics;

namespace RuinService.Numerics;

/// <summary>Complex LU decomposition with partial pivoting.</summary>
internal sealed class ComplexLu
{
    private readonly ComplexMatrix _factors;
    private readonly int[] _pivots;

    /// <summary>Overwrites <paramref name="matrix"/> with its factors; the diagonal is kept inverted.</summary>
    /// <exception cref="NumericalException">The matrix is singular or not finite.</exception>
    public ComplexLu(ComplexMatrix matrix)
    {
        _factors = matrix;
        int n = matrix.Rows;
        _pivots = new int[n];
        for (int k = 0; k < n; k++)
        {
            int pivot = k;
            for (int i = k + 1; i < n; i++)
            {
                if (matrix[i, k].Size() > matrix[pivot, k].Size())
                {
                    pivot = i;
                }
            }

            if (!double.IsNormal(matrix[pivot, k].Size()))
            {
                throw new NumericalException("A linear system is singular in double precision.");
            }

            _pivots[k] = pivot;
            SwapRows(matrix, k, pivot);
            Complex inverse = matrix[k, k] = 1 / matrix[k, k];
            for (int i = k + 1; i < n; i++)
            {
                if (matrix[i, k] != Complex.Zero)
                {
                    Vectors.AddScaled(matrix.Row(i)[(k + 1)..], -(matrix[i, k] *= inverse), matrix.Row(k)[(k + 1)..]);
                }
            }
        }
    }

    /// <summary>Overwrites the column b with A⁻¹b.</summary>
    public void Solve(Span<Complex> column)
    {
        for (int i = 0; i < column.Length; i++)
        {
            (column[i], column[_pivots[i]]) = (column[_pivots[i]], column[i]);
            column[i] -= Vectors.Dot(_factors.Row(i)[..i], column);
        }

        for (int i = column.Length - 1; i >= 0; i--)
        {
            column[i] = (column[i] - Vectors.Dot(_factors.Row(i)[(i + 1)..], column[(i + 1)..])) * _factors[i, i];
        }
    }

    /// <summary>Overwrites the row b with bA⁻¹.</summary>
    public void SolveLeft(Span<Complex> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            Vectors.AddScaled(row[(i + 1)..], -(row[i] *= _factors[i, i]), _factors.Row(i)[(i + 1)..]);
        }

        for (int i = row.Length - 1; i >= 0; i--)
        {
            Vectors.AddScaled(row[..i], -row[i], _factors.Row(i));
            (row[i], row[_pivots[i]]) = (row[_pivots[i]], row[i]);
        }
    }

    /// <summary>Overwrites the right-hand sides with the solution, and returns it.</summary>
    public ComplexMatrix Solve(ComplexMatrix sides)
    {
        for (int i = 0; i < sides.Rows; i++)
        {
            SwapRows(sides, i, _pivots[i]);
            for (int k = 0; k < i; k++)
            {
                Vectors.AddScaled(sides.Row(i), -_factors[i, k], sides.Row(k));
            }
        }

        for (int i = sides.Rows - 1; i >= 0; i--)
        {
            var row = sides.Row(i);
            for (int k = i + 1; k < sides.Rows; k++)
            {
                Vectors.AddScaled(row, -_factors[i, k], sides.Row(k));
            }

            foreach (ref Complex cell in row)
            {
                cell *= _factors[i, i];
            }
        }

        return sides;
    }

    private static void SwapRows(ComplexMatrix matrix, int first, int second)
    {
        Span<Complex> a = matrix.Row(first), b = matrix.Row(second);
        for (int j = 0; first != second && j < a.Length; j++)
        {
            (a[j], b[j]) = (b[j], a[j]);
        }
    }
}
