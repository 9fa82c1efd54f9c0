namespace RuinService.Numerics;

/// <summary>e^(Ax) for any x ≥ 0, from the rungs e^(A·step·2ᵏ).</summary>
/// <remarks>
/// Squaring a non-negative matrix keeps relative accuracy in every entry, except that a diagonal entry near 1 would lose
/// a slow rate beside fast ones; so its distance from 1 is carried separately. O(n³) a rung. Thread-safe.
/// </remarks>
internal sealed class ExponentialLadder
{
    /// <summary>Terms of the Taylor series that reach rounding error over one step.</summary>
    public const int Terms = 15;

    private const double StepNorm = 0.5;
    private const long MostBytes = 400 << 20;

    private readonly List<Matrix> _rungs = [];
    private readonly Lock _gate = new();
    private readonly double[] _diagonalExcess;
    private bool _settled;

    /// <param name="generator">A, with no eigenvalue in the right half-plane.</param>
    /// <param name="unit">A length that is to be exactly one rung. The default makes every rung a power of two.</param>
    public ExponentialLadder(Matrix generator, double? unit = null)
    {
        Generator = generator;
        _diagonalExcess = new double[generator.Rows];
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
        if (!double.IsFinite(x))
        {
            throw new NumericalException("A length overflows double precision.");
        }

        int level = x < Step ? -1 : Math.ILogB(x) - Math.ILogB(Step);
        return level >= 0 && Math.ScaleB(Step, level) > x ? level - 1 : level;
    }

    public Matrix this[int level] => Climb(level, default);

    /// <summary>The rung e^(A·Step·2^level), building those below it first.</summary>
    public Matrix Climb(int level, CancellationToken cancellation)
    {
        lock (_gate)
        {
            while (_rungs.Count <= level && !_settled)
            {
                cancellation.ThrowIfCancellationRequested();
                if (_rungs.Count * Generator.Bytes > MostBytes)
                {
                    throw new NumericalException("The rates lie too far apart for this many phases.");
                }

                _rungs.Add(_rungs.Count == 0 ? FirstRung() : Square(_rungs[^1]));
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
    private Matrix FirstRung()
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

        for (int i = 0; i < sum.Rows; i++)
        {
            _diagonalExcess[i] = sum[i, i];
        }

        return sum.AddToDiagonal(1);
    }

    private Matrix Square(Matrix rung)
    {
        Matrix square = rung * rung;
        bool moving = false;
        for (int i = 0; i < rung.Rows; i++)
        {
            double excess = _diagonalExcess[i];
            if (Math.Abs(square[i, i] - 1) < 0.1 && Math.Abs(excess) < 0.1)
            {
                double returns = 0;
                var row = rung.Row(i);
                for (int k = 0; k < row.Length; k++)
                {
                    returns += k == i ? 0 : row[k] * rung[k, i];
                }

                square[i, i] = 1 + (_diagonalExcess[i] = (excess * (2 + excess)) + returns);
            }
            else
            {
                _diagonalExcess[i] = square[i, i] - 1;
            }

            moving |= _diagonalExcess[i] != excess;
        }

        _settled = !double.IsFinite(_diagonalExcess[0]) || (!moving && square.Cells.SequenceEqual(rung.Cells));
        return square;
    }
}
