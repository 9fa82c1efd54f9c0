using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>A cell kept as the factors of its <see cref="MarkovEquations"/>, so that each phase costs only O(pm).</summary>
internal sealed class FactoredSlab : Slab
{
    private readonly int _states;
    private readonly int _terms;
    private readonly Complex _killing;
    private readonly bool _byDifferences;
    private readonly double[] _scales;
    private readonly ComplexMatrix _carried;
    private readonly ComplexLu _system;

    public FactoredSlab(CellProblem problem, MarkovEquations equations)
        : base(problem)
    {
        (_states, _terms, _killing) = (equations.Scales.Length, Kernel.Terms, problem.Killing);
        (_byDifferences, _scales, _carried, _system) = (equations.ByDifferences, equations.Scales, equations.Carried, new ComplexLu(equations.Matrix));
        Complex[] last = Functional(0, [.. new Complex[_terms - 1], 1]);
        for (int row = 0; row < last.Length; row++)
        {
            NoiseGain += last[row].Size() * equations.Sizes[row / _terms];
        }

        var phases = new ComplexMatrix(_states, Claims.Order);
        var escape = new Complex[_states];
        for (int state = 0; state < _states; state++)
        {
            var (passage, carried, killed) = Descend(state, phases.Row(state));
            Passage = Math.Max(Passage, passage);
            Growth = Math.Max(Growth, carried.Size() / Above.Escape.Largest());
            escape[state] = carried + killed;
        }

        Below = problem.Descent(phases, escape);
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
            Complex top = _scales[state] * Cell.TopPremium(state) * (Vectors.Dot(_carried.Row(state), entering) + (escapes ? Above.Escape[state] : 0));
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
            Complex passage = Cell.TopPremium(state) * LegendreSeries.AtEnd(row.AsSpan(state * _terms, _terms));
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
