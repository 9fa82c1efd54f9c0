using RuinService.Core.Caching;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Ψ and U as dense real matrices, for a <see cref="PositiveChain"/>.</summary>
/// <remarks>Ψ solves C⁻¹((δ − D₀)Ψ − A) = Ψ(T + BΨ), by doubling. The equation's zero eigenvalue is shifted away, which keeps accuracy near zero drift.</remarks>
internal sealed class PositiveLadder : ICacheable
{
    private const double Rounded = 4 * Scalars.Epsilon;

    private readonly PositiveChain _chain;
    private readonly double _discount;
    private readonly double _returnError;
    private readonly Uniformisation _sparse;
    private Matrix? _generator;
    private PositiveLadder? _refined;

    private PositiveLadder(PositiveChain chain, double discount, Matrix firstReturn, double returnError)
    {
        (_chain, _discount, FirstReturn, _returnError) = (chain, discount, firstReturn, returnError);
        _sparse = new Uniformisation(chain, firstReturn);

        // An error in Ψ recurs at each new low, and one in T at each phase. Both are counted per unit of depth, over all starting states.
        double[] time = chain.TimeInPhases(firstReturn.ApplyLeft([.. Enumerable.Repeat(1.0, firstReturn.Rows)]));
        double depth = time.Sum();
        BaseError = (4 * returnError) + (Scalars.Epsilon * (16 + time.Length));
        ErrorPerHeight = ((returnError * Vectors.AbsoluteSum(firstReturn.Cells)) + (4 * Scalars.Epsilon * Vectors.Dot(time, chain.PhaseRates))) / depth;
    }

    /// <summary>Ψ.</summary>
    public Matrix FirstReturn { get; }

    /// <summary>U.</summary>
    public Matrix Generator => _generator ??= _chain.ByBlocks(form => form.Generator).AddProduct(_chain.Exits, FirstReturn);

    /// <summary>The relative rounding error of Ψ·e^(Uu)·w is below BaseError + ErrorPerHeight·u.</summary>
    public double BaseError { get; }

    public double ErrorPerHeight { get; }

    // Room is kept for U, the sparse form and the refined copy.
    public long Bytes => (2 * (FirstReturn.Bytes + (8L * FirstReturn.Columns * FirstReturn.Stride))) + (5 * _chain.Bytes);

    public static bool Applies(RiskProcess process) => PositiveChain.Applies(process);

    public static PositiveLadder Of(RiskProcess process, double discount, SolveContext context) =>
        context.Cached(new Key(process.Fingerprint, discount), () => Solve(new PositiveChain(process), process.Drift, discount, context.Cancellation));

    /// <summary>start·Ψ for each law of the starting state.</summary>
    public Matrix Rows(IReadOnlyList<double[]> starts) => Matrix.FromRows(starts) * _chain.Entry * FirstReturn;

    public double[] Weights(Payoff payoff) => _chain.Weights(payoff);

    /// <summary>start·Ψ·e^(Uu)·w for each row of a problem, by the cheaper method, and the relative error that it has for each unit of height.</summary>
    public (double[][] Values, double ErrorPerHeight) Curves(Problem problem, CancellationToken cancellation)
    {
        double[][] columns = [.. problem.Payoffs.Select(Weights)];
        if (!_sparse.Pays(problem.Starts.Count, columns.Length, problem.Heights))
        {
            return (ExponentialCurves.Evaluate(Generator, Rows(problem.Starts), columns, problem.Heights, cancellation), ErrorPerHeight);
        }

        Matrix starts = Matrix.FromRows(problem.Starts) * _chain.Entry;
        return ([.. columns.SelectMany(column => _sparse.Curves(starts, column, problem.Heights))], Math.Max(ErrorPerHeight, _sparse.ErrorPerHeight));
    }

    /// <summary>This ladder with Ψ right to rounding: doubling loses digits where rates lie far apart, and a correction wins them back.</summary>
    public PositiveLadder Refined(CancellationToken cancellation)
    {
        if (_returnError <= Rounded || _refined is not null)
        {
            return _refined ?? this;
        }

        // The correction solves an equation of the same form, whose constant term is the residual.
        Matrix rising = _chain.Rising(_discount), shifted = rising.Clone().AddProduct(FirstReturn, _chain.Exits, -1);
        double alpha = Diagonal(rising).Max();
        Matrix correction;
        try
        {
            Matrix resolvent = new Lu(Generator.Clone().Scale(-1).AddToDiagonal(alpha)).Inverse();
            correction = Riccati.Solve(shifted, Residual(rising), _chain.Exits, resolvent, alpha, _chain.PhaseRates.Max(), cancellation).Solution;
        }
        catch (NumericalException)
        {
            // At exactly zero drift that equation is singular.
            return _refined = this;
        }

        double size = correction.Norm() / FirstReturn.Norm();
        return _refined = size > 1e-5 ? this : new PositiveLadder(_chain, _discount, correction.Add(FirstReturn), Rounded + (size * Math.Min(1, 100 * _returnError)));
    }

    private static IEnumerable<double> Diagonal(Matrix matrix) => Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i]);

    private static PositiveLadder Solve(PositiveChain chain, double drift, double discount, CancellationToken cancellation)
    {
        double[] income = chain.IncomeShares(), occupation = chain.TimeInPhases(chain.Entering.ApplyLeft(income));
        if (income.Length == 1 && discount == 0 && drift >= 0)
        {
            return new PositiveLadder(chain, 0, Matrix.FromRows(occupation), Rounded);
        }

        Matrix rising = chain.Rising(discount), entering = chain.Entering.Clone(), exits = chain.Exits.Clone();
        double alpha = Diagonal(rising).Max(), beta = chain.PhaseRates.Max(), spread = (alpha + beta) / Math.Min(Diagonal(rising).Min(), chain.PhaseRates.Min());

        // With net profit the left null vector is known, and without it the right one.
        double shift = discount > 0 ? 0 : drift > 0 ? alpha : -Math.Min(alpha, beta);
        for (int i = 0; i < income.Length; i++)
        {
            Vectors.AddScaled(rising.Row(i), shift, income);
            Vectors.AddScaled(entering.Row(i), Math.Max(shift, 0), occupation);
        }

        for (int k = 0; k < exits.Rows && shift < 0; k++)
        {
            Vectors.AddScaled(exits.Row(k), shift, income);
        }

        // Each doubling step doubles the rounding that came before it.
        var (firstReturn, steps) = Riccati.Solve(rising, entering, exits, chain.ByBlocks(form => form.Resolvent(alpha).Inverse()), alpha, beta, cancellation);
        return new PositiveLadder(chain, discount, firstReturn, Scalars.Epsilon * spread * (income.Length + 4 + Math.ScaleB(1, steps - 1)));
    }

    // ΨBΨ + ΨT − C⁻¹((δ − D₀)Ψ − A) in twice the precision. Each diagonal is summed from its row, so that no mass is lost to rounding.
    private Matrix Residual(Matrix rising)
    {
        Matrix psi = FirstReturn, phases = _chain.ByBlocks(form => form.Generator), residual = new(psi.Rows, psi.Columns);
        var leaving = new CompensatedSum[psi.Columns];
        for (int k = 0; k < psi.Columns; k++)
        {
            phases[k, k] = 0;
            leaving[k] = Total([.. phases.Row(k), .. _chain.Exits.Row(k)]);
        }

        for (int i = 0; i < psi.Rows; i++)
        {
            var sums = new CompensatedSum[psi.Columns];
            var moving = new CompensatedSum[psi.Rows];
            for (int j = 0; j < psi.Rows; j++)
            {
                moving[j].Add(j == i ? -_discount / _chain.Premium[i] : -rising[i, j]);
                moving[i].Add(j == i ? 0 : rising[i, j]);
            }

            moving[i].AddProduct(Total(_chain.Entering.Row(i)), -1);
            for (int k = 0; k < psi.Columns; k++)
            {
                sums[k].Add(_chain.Entering[i, k]);
                sums[k].AddProduct(leaving[k], -psi[i, k]);
                AddRow(sums, psi[i, k], phases.Row(k));
                AddRow(moving, psi[i, k], _chain.Exits.Row(k));
            }

            for (int k = 0; k < psi.Columns; k++)
            {
                for (int j = 0; j < psi.Rows; j++)
                {
                    sums[k].AddProduct(moving[j], psi[j, k]);
                }

                residual[i, k] = sums[k].Value;
            }
        }

        return residual;
    }

    private static CompensatedSum Total(ReadOnlySpan<double> terms)
    {
        CompensatedSum total = default;
        foreach (double term in terms)
        {
            total.Add(term);
        }

        return total;
    }

    private static void AddRow(CompensatedSum[] sums, double factor, ReadOnlySpan<double> row)
    {
        for (int k = 0; k < row.Length; k++)
        {
            if (row[k] != 0)
            {
                sums[k].AddProduct(factor, row[k]);
            }
        }
    }

    private sealed record Key(Fingerprint Process, double Discount);
}
