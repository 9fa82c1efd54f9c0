using RuinService.Core.Caching;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Ψ and U as dense real matrices, for phase-type claims and Markovian arrivals without payments.</summary>
/// <remarks>Ψ solves C⁻¹((δ − D₀)Ψ − A) = Ψ(T + BΨ), by doubling. The equation's zero eigenvalue is shifted away, which keeps accuracy near zero drift.</remarks>
internal sealed class PositiveLadder : ICacheable
{
    private readonly MatrixArrivals _arrivals;
    private readonly (int Offset, MatrixForm Form)[] _blocks;

    private PositiveLadder(RiskProcess process, double discount, CancellationToken cancellation)
    {
        _arrivals = process.Arrivals.Matrices!;
        int m = _arrivals.StateCount, n = (int)_arrivals.Streams.Sum(stream => stream.Law.PhaseCount), offset = 0;
        double[] premium = Array.ConvertAll(_arrivals.Owner, state => process.Layers[0].Premium[state]);
        Matrix entering = new(m, n), exits = new(n, m), phases = new(n, n);
        List<(int, MatrixForm)> blocks = [];
        foreach (ClaimStream stream in _arrivals.Streams)
        {
            foreach (var (weight, law) in stream.Law.Components)
            {
                MatrixForm form = law.ToMatrixForm();
                for (int i = 0; i < m; i++)
                {
                    if (stream.Rates[i] != 0)
                    {
                        Vectors.AddScaled(entering.Row(i).Slice(offset, form.Order), weight * stream.Rates[i] / premium[i], form.Initial);
                    }
                }

                for (int k = 0; k < form.Order; k++)
                {
                    form.Generator.Row(k).CopyTo(phases.Row(offset + k)[offset..]);
                    Vectors.AddScaled(exits.Row(offset + k), form.Exit[k], stream.Next);
                }

                blocks.Add((offset, form));
                offset += form.Order;
            }
        }

        _blocks = [.. blocks];
        (FirstReturn, int steps) = Solve(process.Drift, discount, premium, entering, exits, phases, cancellation);

        // Time in each phase, over all starting states.
        double[] time = TimeInPhases(phases, FirstReturn.ApplyLeft([.. Enumerable.Repeat(1.0, m)]));
        double depth = time.Sum(), phaseRate = 0, ladderRate = Vectors.AbsoluteSum(FirstReturn.Cells) / depth;
        for (int k = 0; k < n; k++)
        {
            phaseRate -= time[k] * phases[k, k] / depth;
        }

        // Each doubling step doubles the rounding that came before it.
        double returnError = Scalars.Epsilon * (2 + Math.Sqrt(m) + Math.ScaleB(1, steps - 4));
        BaseError = (4 * returnError) + (Scalars.Epsilon * (16 + n));
        ErrorPerHeight = (returnError * ladderRate) + (2 * Scalars.Epsilon * phaseRate);
        Generator = phases.AddProduct(exits, FirstReturn);
    }

    /// <summary>Ψ.</summary>
    public Matrix FirstReturn { get; }

    /// <summary>U.</summary>
    public Matrix Generator { get; }

    /// <summary>The relative rounding error of Ψ·e^(Uu)·w is below BaseError + ErrorPerHeight·u.</summary>
    public double BaseError { get; }

    public double ErrorPerHeight { get; }

    public long Bytes => FirstReturn.Bytes + (2 * Generator.Bytes) + (3 * _arrivals.Quiet.Bytes) + (512L * _blocks.Length);

    public static bool Applies(RiskProcess process) =>
        process is { HasConstantPremium: true, Volatility: 0, Arrivals.Matrices.HasPayments: false }
        && process.Arrivals.ClaimLaws.All(IsPhaseType)
        && (process.Arrivals is not RenewalArrivals renewal || IsPhaseType(renewal.Wait));

    public static PositiveLadder Of(RiskProcess process, double discount, SolveContext context) =>
        context.Cached(new Key(process.Fingerprint, discount), () => new PositiveLadder(process, discount, context.Cancellation));

    /// <summary>start·Ψ for each law of the starting state.</summary>
    public Matrix Rows(IReadOnlyList<double[]> starts) => Matrix.FromRows(starts) * _arrivals.Entry * FirstReturn;

    /// <summary>w: the payoff's expectation if the ruin level is crossed in each phase.</summary>
    public double[] Weights(Payoff payoff)
    {
        var weights = new double[Generator.Rows];
        foreach (var (offset, form) in payoff.Counts(0) ? _blocks : [])
        {
            Weights(form, payoff).CopyTo(weights.AsSpan(offset));
        }

        return weights;
    }

    private static bool IsPhaseType(Distribution law) =>
        law.IsRational && law.Components.All(part => part.Law is GammaLaw || part.Law.ToMatrixForm().IsPhaseType);

    private static double[] Weights(MatrixForm form, Payoff payoff)
    {
        int n = form.Order;
        if (payoff.DeficitAbove is double above)
        {
            return new ExponentialLadder(form.Generator).Apply(above, form.Mass);
        }

        if (payoff.DeficitWithin is double within)
        {
            // Not one minus the tail, which would lose a small probability: the mass is collected in one more phase.
            Matrix collecting = Matrix.FromRows([.. form.Exit.Select((exit, k) => (double[])[.. form.Generator.Row(k), exit]), new double[n + 1]]);
            return new ExponentialLadder(collecting).Apply(within, [.. new double[n], 1])[..n];
        }

        if (payoff is { DeficitDecay: 0, DeficitPower: 0 })
        {
            return form.Mass;
        }

        Lu resolvent = form.Resolvent(payoff.DeficitDecay);
        double[] weights = resolvent.Solve(form.Exit);
        for (int k = 1; k <= payoff.DeficitPower; k++)
        {
            Vectors.Scale(weights = resolvent.Solve(weights), k);
        }

        return weights;
    }

    private (Matrix, int) Solve(double drift, double discount, double[] premium, Matrix entering, Matrix exits, Matrix phases, CancellationToken cancellation)
    {
        int m = premium.Length, n = phases.Rows;
        double[] income = [.. premium.Select((rate, i) => rate * _arrivals.Stationary[i])];
        Vectors.Scale(income, 1 / income.Sum());
        double[] occupation = TimeInPhases(phases, entering.ApplyLeft(income));
        if (m == 1 && discount == 0 && drift >= 0)
        {
            return (Matrix.FromRows(occupation), 0);
        }

        Matrix rising = _arrivals.Quiet.Clone().AddToDiagonal(-discount);
        double alpha = 0, beta = 0;
        for (int i = 0; i < m; i++)
        {
            Vectors.Scale(rising.Row(i), -1 / premium[i]);
            alpha = Math.Max(alpha, rising[i, i]);
        }

        for (int k = 0; k < n; k++)
        {
            beta = Math.Max(beta, -phases[k, k]);
        }

        // With net profit the left null vector is known, and without it the right one.
        double shift = discount > 0 ? 0 : drift > 0 ? alpha : -Math.Min(alpha, beta);
        for (int i = 0; i < m; i++)
        {
            Vectors.AddScaled(rising.Row(i), shift, income);
            Vectors.AddScaled(entering.Row(i), Math.Max(shift, 0), occupation);
        }

        Matrix shifted = shift < 0 ? exits.Clone() : exits, resolvent = new(n, n);
        for (int k = 0; k < n && shift < 0; k++)
        {
            Vectors.AddScaled(shifted.Row(k), shift, income);
        }

        foreach (var (offset, form) in _blocks)
        {
            Matrix inverse = form.Resolvent(alpha).Inverse();
            for (int k = 0; k < form.Order; k++)
            {
                inverse.Row(k).CopyTo(resolvent.Row(offset + k)[offset..]);
            }
        }

        return Riccati.Solve(rising, entering, shifted, resolvent, alpha, beta, cancellation);
    }

    // row·(−T)⁻¹. Substitution does for a triangular block, which most are.
    private double[] TimeInPhases(Matrix phases, double[] row)
    {
        foreach (var (offset, form) in _blocks)
        {
            var part = row.AsSpan(offset, form.Order);
            if (!form.IsTriangular)
            {
                new Lu(form.Generator.Transposed().Scale(-1)).Solve(part).CopyTo(part);
                continue;
            }

            for (int k = 0; k < part.Length; k++)
            {
                Vectors.AddScaled(part[(k + 1)..], part[k] /= -phases[offset + k, offset + k], form.Generator.Row(k)[(k + 1)..]);
            }
        }

        return row;
    }

    private sealed record Key(Fingerprint Process, double Discount);
}
