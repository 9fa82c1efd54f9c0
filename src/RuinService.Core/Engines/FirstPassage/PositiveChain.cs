using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>The rates per unit of height of a process with phase-type claims, a constant premium and no payments.</summary>
internal sealed class PositiveChain
{
    private readonly MatrixArrivals _arrivals;
    private readonly List<(int Offset, MatrixForm Form)> _blocks = [];

    public PositiveChain(RiskProcess process)
    {
        _arrivals = process.Arrivals.Matrices!;
        int m = _arrivals.StateCount, n = (int)_arrivals.Streams.Sum(stream => stream.Law.PhaseCount), offset = 0;
        Premium = Array.ConvertAll(_arrivals.Owner, state => process.Layers[0].Premium[state]);
        (Entering, Exits) = (new Matrix(m, n), new Matrix(n, m));
        foreach (ClaimStream stream in _arrivals.Streams)
        {
            foreach (var (weight, law) in stream.Law.Components)
            {
                MatrixForm form = law.ToMatrixForm();
                for (int i = 0; i < m; i++)
                {
                    if (stream.Rates[i] != 0)
                    {
                        Vectors.AddScaled(Entering.Row(i).Slice(offset, form.Order), weight * stream.Rates[i] / Premium[i], form.Initial);
                    }
                }

                for (int k = 0; k < form.Order; k++)
                {
                    Vectors.AddScaled(Exits.Row(offset + k), form.Exit[k], stream.Next);
                }

                _blocks.Add((offset, form));
                offset += form.Order;
            }
        }

        PhaseRates = new double[n];
        foreach (var (first, form) in _blocks)
        {
            for (int k = 0; k < form.Order; k++)
            {
                PhaseRates[first + k] = -form.Generator[k, k];
            }
        }
    }

    /// <summary>c in each state.</summary>
    public double[] Premium { get; }

    /// <summary>C⁻¹A.</summary>
    public Matrix Entering { get; }

    /// <summary>B.</summary>
    public Matrix Exits { get; }

    /// <summary>The diagonal of −T.</summary>
    public double[] PhaseRates { get; }

    public IReadOnlyList<(int Offset, MatrixForm Form)> Blocks => _blocks;

    public Matrix Entry => _arrivals.Entry;

    public long Bytes => Entering.Bytes + Exits.Bytes + (2 * _arrivals.Quiet.Bytes) + _blocks.Sum(block => 300 + (24L * block.Form.Order) + block.Form.Generator.Bytes);

    public static bool Applies(RiskProcess process) =>
        process is { HasConstantPremium: true, Volatility: 0, Arrivals.Matrices.HasPayments: false }
        && process.Arrivals.Matrices.Streams.All(stream => IsPhaseType(stream.Law))
        && (process.Arrivals is not RenewalArrivals renewal || IsPhaseType(renewal.Wait));

    /// <summary>The long-run share of the premium that comes in each state.</summary>
    public double[] IncomeShares()
    {
        double[] shares = [.. Premium.Select((rate, i) => rate * _arrivals.Stationary[i])];
        Vectors.Scale(shares, 1 / shares.Sum());
        return shares;
    }

    /// <summary>C⁻¹(δ − D₀).</summary>
    public Matrix Rising(double discount)
    {
        Matrix rising = _arrivals.Quiet.Clone().AddToDiagonal(-discount);
        for (int i = 0; i < rising.Rows; i++)
        {
            Vectors.Scale(rising.Row(i), -1 / Premium[i]);
        }

        return rising;
    }

    /// <summary>A block-diagonal matrix over the phases; T itself for <c>form => form.Generator</c>.</summary>
    public Matrix ByBlocks(Func<MatrixForm, Matrix> part)
    {
        var whole = new Matrix(PhaseRates.Length, PhaseRates.Length);
        foreach (var (offset, form) in _blocks)
        {
            Matrix block = part(form);
            for (int k = 0; k < form.Order; k++)
            {
                block.Row(k).CopyTo(whole.Row(offset + k)[offset..]);
            }
        }

        return whole;
    }

    /// <summary>Overwrites a row with row·(−T)⁻¹. Substitution does for a triangular block, which most are.</summary>
    public double[] TimeInPhases(double[] row)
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
                Vectors.AddScaled(part[(k + 1)..], part[k] /= PhaseRates[offset + k], form.Generator.Row(k)[(k + 1)..]);
            }
        }

        return row;
    }

    /// <summary>w: the payoff's expectation if the ruin level is crossed in each phase.</summary>
    public double[] Weights(Payoff payoff)
    {
        var weights = new double[PhaseRates.Length];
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
}
