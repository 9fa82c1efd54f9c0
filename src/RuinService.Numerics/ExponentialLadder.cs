namespace RuinService.Numerics;

/// <summary>e^(Ax) for any x ≥ 0, from the rungs e^(A·step·2ᵏ).</summary>
/// <remarks>
/// A rung is kept as e^(Ah) − I while it is near the identity, so that slow rates survive the squarings beside fast ones,
/// and as itself once it has decayed, so that small results keep their relative accuracy. O(n³) a rung. Thread-safe.
/// </remarks>
internal sealed class ExponentialLadder
{
    /// <summary>Terms of the Taylor series that reach rounding error over one step.</summary>
    public const int Terms = 15;

    private const double StepNorm = 0.5;

    private readonly List<Rung> _rungs = [];
    private readonly Lock _gate = new();
    private bool _settled;

    /// <param name="generator">A, with no eigenvalue in the right half-plane.</param>
    /// <param name="unit">A length that is to be exactly one rung. The default makes every rung a power of two.</param>
    public ExponentialLadder(Matrix generator, double? unit = null)
    {
        Generator = generator;
        double norm = Math.Max(generator.Norm(), 1e-300);
        if (!double.IsFinite(norm))
        {
            throw new NumericalException("The rates overflow double precision.");
        }

        Step = unit is double length
            ? length * Math.Min(1, Scalars.PowerOfTwoBelow(Math.Clamp(StepNorm / norm / length, 1e-300, 1)))
            : Scalars.PowerOfTwoBelow(StepNorm / norm);
    }

    public Matrix Generator { get; }

    /// <summary>The length of the lowest rung.</summary>
    public double Step { get; }

    /// <summary>The highest rung that is no longer than x; negative if there is none.</summary>
    public int LevelWithin(double x)
    {
        int level = x < Step ? -1 : Math.ILogB(x) - Math.ILogB(Step);
        return level >= 0 && Math.ScaleB(Step, level) > x ? level - 1 : level;
    }

    public Rung this[int level] => Climb(level, default);

    /// <summary>The rung e^(A·Step·2^level), building those below it first.</summary>
    public Rung Climb(int level, CancellationToken cancellation)
    {
        lock (_gate)
        {
            while (_rungs.Count <= level && !_settled)
            {
                cancellation.ThrowIfCancellationRequested();
                _rungs.Add(_rungs.Count == 0 ? new Rung(FirstIncrement(), true) : Square(_rungs[^1]));
            }

            return _rungs[Math.Min(level, _rungs.Count - 1)];
        }
    }

    /// <summary>e^(Ax) times a column.</summary>
    public double[] Apply(double x, ReadOnlySpan<double> column)
    {
        double[] result = column.ToArray();
        for (int level = LevelWithin(x); level >= 0; level = LevelWithin(x))
        {
            result = this[level].Apply(result);
            x -= Math.ScaleB(Step, level);
        }

        double[] term = result;
        for (int k = 1; k <= Terms && x > 0; k++)
        {
            term = Generator.Apply(term);
            Vectors.Scale(term, x / k);
            Vectors.AddScaled(result, 1, term);
        }

        return result;
    }

    // Paterson and Stockmeyer's scheme in A⁴: the series to degree 15 in six products.
    private Matrix FirstIncrement()
    {
        Matrix first = Generator.Clone().Scale(Step), second = first * first, third = second * first, fourth = second * second;
        Span<double> coefficients = stackalloc double[Terms + 1];
        for (int k = 1; k <= Terms; k++)
        {
            coefficients[k] = k == 1 ? 1 : coefficients[k - 1] / k;
        }

        Matrix sum = new(first.Rows, first.Rows), next = new(first.Rows, first.Rows);
        for (int k = Terms - 3; k >= 0; k -= 4)
        {
            next.CopyFrom(third).Scale(coefficients[k + 3]).Add(second, coefficients[k + 2]).Add(first, coefficients[k + 1]).AddToDiagonal(coefficients[k]);
            (sum, next) = (k == Terms - 3 ? next : next.AddProduct(sum, fourth), sum);
        }

        return sum;
    }

    private Rung Square(Rung rung)
    {
        Matrix matrix = rung.Matrix;
        if (!rung.IsIncrement)
        {
            Matrix square = matrix * matrix;
            _settled = square.Norm() == 0;
            return new Rung(square, false);
        }

        Matrix increment = matrix.Clone().Scale(2).AddProduct(matrix, matrix);
        double trace = matrix.Rows;
        for (int i = 0; i < matrix.Rows; i++)
        {
            trace += increment[i, i];
        }

        // The trace is the sum of the eigenvalues, so it is a cheap sign that all of them have decayed.
        if (trace < 0.5 && increment.Clone().AddToDiagonal(1) is var whole && whole.Norm() < 0.5)
        {
            return new Rung(whole, false);
        }

        return new Rung(increment, true);
    }

    /// <summary>One power of the exponential; <paramref name="IsIncrement"/> says that the identity was taken off.</summary>
    internal readonly record struct Rung(Matrix Matrix, bool IsIncrement)
    {
        public double[] Apply(ReadOnlySpan<double> column)
        {
            double[] result = Matrix.Apply(column);
            if (IsIncrement)
            {
                Vectors.AddScaled(result, 1, column);
            }

            return result;
        }

        /// <summary>Rows times this rung.</summary>
        public Matrix ApplyLeft(Matrix rows) => IsIncrement ? (rows * Matrix).Add(rows) : rows * Matrix;
    }
}
