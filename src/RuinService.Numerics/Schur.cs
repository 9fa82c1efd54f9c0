using System.Numerics;

namespace RuinService.Numerics;

/// <summary>The complex Schur form A = Q·S·Qᴴ, with Q unitary and S upper triangular.</summary>
/// <remarks>Shifted QR by plane rotations, O(n³). MathNet has no Schur form, and its complex eigensolver cannot be cancelled.</remarks>
internal sealed class Schur
{
    public Schur(ComplexMatrix matrix, CancellationToken cancellation = default)
        : this(matrix, ComplexMatrix.Identity(matrix.Rows), cancellation)
    {
    }

    private Schur(ComplexMatrix matrix, ComplexMatrix basis, CancellationToken cancellation)
    {
        Triangle = matrix.Clone();
        Basis = basis;
        var s = Triangle;
        for (int column = 0; column < s.Rows - 2; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = s.Rows - 1; row > column + 1; row--)
            {
                Rotate(row - 1, s[row - 1, column], s[row, column], column, s.Rows - 1);
                s[row, column] = 0;
            }
        }

        double norm = s.Cells.Max(cell => cell.Size());
        for (int last = s.Rows - 1, sweeps = 0; last > 0;)
        {
            int first = last;
            for (; first > 0; first--)
            {
                double neighbours = s[first, first].Size() + s[first - 1, first - 1].Size();
                if (s[first, first - 1].Size() <= Scalars.Epsilon / 2 * (neighbours > 0 ? neighbours : norm))
                {
                    s[first, first - 1] = 0;
                    break;
                }
            }

            if (first == last)
            {
                (last, sweeps) = (last - 1, 0);
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            if (++sweeps > 300)
            {
                throw new NumericalException("The Schur form did not converge.");
            }

            // An odd shift now and then breaks the cycles that symmetric structure can cause.
            Sweep(first, last, sweeps % 10 == 0 ? s[last, last] + (new Complex(0.6, 0.4) * s[last, last - 1].Size()) : Shift(last));
        }
    }

    /// <summary>S; its diagonal holds the eigenvalues.</summary>
    public ComplexMatrix Triangle { get; }

    /// <summary>Q.</summary>
    public ComplexMatrix Basis { get; }

    public IEnumerable<Complex> Eigenvalues => Enumerable.Range(0, Triangle.Rows).Select(i => Triangle[i, i]);

    /// <summary>The eigenvalues alone, without the cost of Q.</summary>
    public static Complex[] EigenvaluesOf(ComplexMatrix matrix, CancellationToken cancellation = default) => [.. new Schur(matrix, new ComplexMatrix(0, 0), cancellation).Eigenvalues];

    /// <summary>Qᴴ times a column: its coordinates in the Schur basis.</summary>
    public Complex[] ToBasis(ReadOnlySpan<Complex> column)
    {
        var result = new Complex[column.Length];
        for (int i = 0; i < column.Length; i++)
        {
            for (int j = 0; j < column.Length; j++)
            {
                result[j] += Complex.Conjugate(Basis[i, j]) * column[i];
            }
        }

        return result;
    }

    // Wilkinson's: the eigenvalue of the last 2×2 block that is nearer to its corner.
    private Complex Shift(int last)
    {
        var s = Triangle;
        Complex half = (s[last - 1, last - 1] - s[last, last]) / 2, coupling = s[last - 1, last] * s[last, last - 1];
        Complex root = Complex.Sqrt((half * half) + coupling);
        Complex larger = (half + root).Magnitude > (half - root).Magnitude ? half + root : half - root;
        return larger == Complex.Zero ? s[last, last] : s[last, last] - (coupling / larger);
    }

    private void Sweep(int first, int last, Complex shift)
    {
        var s = Triangle;
        Rotate(first, s[first, first] - shift, s[first + 1, first], first, Math.Min(last, first + 2));
        for (int k = first + 1; k < last; k++)
        {
            Rotate(k, s[k, k - 1], s[k + 1, k - 1], k - 1, Math.Min(last, k + 2));
            s[k + 1, k - 1] = 0;
        }
    }

    // The similarity in the plane (k, k + 1) that turns (a, b) onto the first axis.
    private void Rotate(int k, Complex a, Complex b, int firstColumn, int lastRow)
    {
        if (b == Complex.Zero)
        {
            return;
        }

        double length = double.Hypot(a.Magnitude, b.Magnitude);
        Complex c = a / length, s = b / length, cBar = Complex.Conjugate(c), sBar = Complex.Conjugate(s);
        Span<Complex> upper = Triangle.Row(k), lower = Triangle.Row(k + 1);
        for (int j = firstColumn; j < upper.Length; j++)
        {
            (upper[j], lower[j]) = ((cBar * upper[j]) + (sBar * lower[j]), (c * lower[j]) - (s * upper[j]));
        }

        RotateColumns(Triangle, lastRow);
        RotateColumns(Basis, Basis.Rows - 1);

        void RotateColumns(ComplexMatrix matrix, int last)
        {
            for (int i = 0; i <= last; i++)
            {
                Complex left = matrix[i, k], right = matrix[i, k + 1];
                matrix[i, k] = (left * c) + (right * s);
                matrix[i, k + 1] = (right * cBar) - (left * sBar);
            }
        }
    }
}
