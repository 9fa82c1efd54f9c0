using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>p(x)f′ = (δ − Q)f + Σ rates·(Kg − G·N(bottom)) tested against each Legendre polynomial, with Q = D₀ + D₁.</summary>
internal sealed class MarkovSlab : Slab
{
    // Changes of state on the way across a cell, from which on the states are solved as differences from the first.
    private const double WellMixed = 8;

    private readonly int _states;
    private readonly int _terms;
    private readonly Complex _killing;
    private readonly bool _byDifferences;

    // One over the size of each state's rows.
    private readonly double[] _scales;

    // Ψ·e^(T·width): f at the top for each N at the bottom, had no claim come in between.
    private readonly ComplexMatrix _carried;
    private readonly ComplexLu _system;

    public MarkovSlab(ClaimPhases claims, Matrix generator, Complex[] stateMass, ClaimKernel kernel, Cell cell, FirstDescent above, Complex discount)
        : base(claims, kernel, cell, above)
    {
        (_states, _terms, _killing) = (generator.Rows, kernel.Inflow.Rows, cell.Width * discount);
        _scales = new double[_states];
        _carried = new ComplexMatrix(_states, claims.Order);
        var matrix = new ComplexMatrix(_states * _terms, _states * _terms);
        var sizes = new double[_states];
        for (int state = 0; state < _states; state++)
        {
            double switches = -cell.Width * generator[state, state];
            _byDifferences |= switches > WellMixed * TopPremium(state);
            _scales[state] = 1 / (TopPremium(state) + _killing.Size() + switches);
            kernel.Carry(_carried.Row(state), above.Phases.Row(state), asRow: true);
            sizes[state] = AddTransport(matrix, state) + AddClaims(matrix, state);
        }

        AddSwitches(matrix, generator);
        _system = new ComplexLu(matrix);
        Complex[] last = Functional(0, [.. new Complex[_terms - 1], 1]);
        for (int row = 0; row < last.Length; row++)
        {
            NoiseGain += last[row].Size() * sizes[row / _terms];
        }

        var phases = new ComplexMatrix(_states, claims.Order);
        var escape = new Complex[_states];
        for (int state = 0; state < _states; state++)
        {
            var (passage, carried, killed) = Descend(state, phases.Row(state));
            Passage = Math.Max(Passage, passage);
            Growth = Math.Max(Growth, carried.Size() / above.Escape.Largest());
            escape[state] = carried + killed;
        }

        Below = new FirstDescent(phases, escape, above.Exponent).Balanced(claims.Mass, stateMass, discount != 0);
    }

    public override FirstDescent Below { get; }

    public override long Bytes => 512 + (2 * _carried.Bytes) + (16L * _states * _terms * ((_states * _terms) + 1));

    public override ComplexMatrix Solve(Complex[] entering, bool escapes)
    {
        var series = new ComplexMatrix(_states, _terms);
        Span<Complex> inflow = stackalloc Complex[_terms];
        foreach (PhaseGroup group in Claims.Groups)
        {
            for (int k = 0; k < _terms; k++)
            {
                inflow[k] = Vectors.Dot(Kernel.Inflow.Row(k)[group.Phases], entering.AsSpan(group.Phases));
            }

            for (int state = 0; state < _states; state++)
            {
                Vectors.AddScaled(series.Row(state), _scales[state] * Cell.Width * group.Rates[state], inflow);
            }
        }

        for (int state = 0; state < _states; state++)
        {
            Complex top = _scales[state] * TopPremium(state) * (Vectors.Dot(_carried.Row(state), entering) + (escapes ? Above.Escape[state] : 0));
            series[state, 0] += escapes ? _scales[state] * _killing : 0;
            foreach (ref Complex side in series.Row(state))
            {
                side += top;
            }
        }

        _system.Solve(series.Cells);
        for (int state = 1; _byDifferences && state < _states; state++)
        {
            Vectors.AddScaled(series.Row(state), 1, series.Row(0));
        }

        return series;
    }

    public override double Gross(Complex[] entering) => Gross(Below.Phases.Row(0), entering);

    private double TopPremium(int state) => Cell.Premium(state) + Cell.Rise;

    private Span<Complex> Block(ComplexMatrix matrix, int state, int moment, int other) => matrix.Row((state * _terms) + moment).Slice(other * _terms, _terms);

    // δf − p(x)f′, with the jump to the value that comes from above. Returns the size of the entries.
    private double AddTransport(ComplexMatrix matrix, int state)
    {
        double bottom = Cell.Premium(state), top = TopPremium(state);
        for (int j = 0; j < _terms; j++)
        {
            Span<Complex> row = Block(matrix, state, j, state);
            row[..j].Fill(top);
            row[j] = top + ((_killing - (j * Cell.Rise)) / ((2 * j) + 1));
            for (int k = j + 1; k < _terms; k++)
            {
                row[k] = (k - j) % 2 == 0 ? bottom : -bottom;
            }
        }

        return top + _killing.Size();
    }

    // The claims that end in this cell, whether they start in it or above it. Returns the size of the entries.
    private double AddClaims(ComplexMatrix matrix, int state)
    {
        double size = 0;
        Span<Complex> fromAbove = stackalloc Complex[_terms];
        for (int g = 0; g < Claims.Groups.Length; g++)
        {
            var (phases, rates, next) = Claims.Groups[g];
            size += Cell.Width * rates[state] * Kernel.Shortfall[g][0, 0].Size();
            for (int k = 0; k < _terms; k++)
            {
                fromAbove[k] = Vectors.Dot(Above.Phases.Row(state)[phases], Kernel.Outflow.Row(k)[phases]);
            }

            for (int other = 0; other < _states; other++)
            {
                for (int j = 0; next[other] != 0 && j < _terms; j++)
                {
                    Span<Complex> row = Block(matrix, state, j, other);
                    Vectors.AddScaled(row, Cell.Width * rates[state] * next[other], Kernel.Shortfall[g].Row(j));
                    Vectors.AddScaled(row, -TopPremium(state) * next[other], fromAbove);
                }
            }
        }

        return size;
    }

    // Rounding in the rows of Q would kill a little at every change of state. With differences as the unknowns, Q·1 = 0 is exact.
    private void AddSwitches(ComplexMatrix matrix, Matrix generator)
    {
        for (int state = 0; state < _states; state++)
        {
            for (int j = 0; j < _terms; j++)
            {
                for (int other = _byDifferences ? 1 : 0; other < _states; other++)
                {
                    if (_byDifferences)
                    {
                        Vectors.AddScaled(Block(matrix, state, j, 0), 1, Block(matrix, state, j, other));
                    }

                    Block(matrix, state, j, other)[j] -= Cell.Width * generator[state, other] / ((2 * j) + 1);
                }

                Vectors.Scale(System.Runtime.InteropServices.MemoryMarshal.Cast<Complex, double>(matrix.Row((state * _terms) + j)), _scales[state]);
            }
        }
    }

    // The weights on the unscaled right-hand sides that give a linear functional of one state's series.
    private Complex[] Functional(int state, ReadOnlySpan<Complex> weights)
    {
        var row = new Complex[_states * _terms];
        weights.CopyTo(row.AsSpan(state * _terms));
        weights.CopyTo(row.AsSpan(_byDifferences ? 0 : state * _terms));
        _system.SolveLeft(row);
        for (int i = 0; i < row.Length; i++)
        {
            row[i] *= _scales[i / _terms];
        }

        return row;
    }

    // Fills a row of Ψ at the bottom, and returns the passages through the top and the two parts of the escape.
    private (double Passage, Complex Carried, Complex Killed) Descend(int from, Span<Complex> phases)
    {
        Span<Complex> weights = stackalloc Complex[_terms];
        for (int k = 0; k < _terms; k++)
        {
            weights[k] = k % 2 == 0 ? 1 : -1;
        }

        Complex[] row = Functional(from, weights);
        (double Passage, Complex Carried, Complex Killed) sums = default;
        for (int state = 0; state < _states; state++)
        {
            Complex passage = TopPremium(state) * LegendreSeries.AtEnd(row.AsSpan(state * _terms, _terms));
            Vectors.AddScaled(phases, passage, _carried.Row(state));
            sums = (sums.Passage + passage.Magnitude, sums.Carried + (passage * Above.Escape[state]), sums.Killed + (row[state * _terms] * _killing));
        }

        foreach (PhaseGroup group in Claims.Groups)
        {
            for (int k = 0; k < _terms; k++)
            {
                Complex weight = 0;
                for (int state = 0; state < _states; state++)
                {
                    weight += group.Rates[state] * row[(state * _terms) + k];
                }

                Vectors.AddScaled(phases[group.Phases], Cell.Width * weight, Kernel.Inflow.Row(k)[group.Phases]);
            }
        }

        return sums;
    }
}
