using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>A cell kept as the series of f for each cause: a unit of N at the bottom in each phase, and the three causes of <see cref="Columns"/>.</summary>
internal sealed class ResponseSlab : Slab
{
    private readonly ComplexMatrix _response;
    private readonly Columns _columns;

    /// <param name="problem">The cell.</param>
    /// <param name="response">A column for each cause; p rows for each state that a path can start in.</param>
    /// <param name="bottoms">f at the bottom for each cause, a row for every state.</param>
    /// <param name="noiseGain">See <see cref="Slab.NoiseGain"/>.</param>
    public ResponseSlab(CellProblem problem, ComplexMatrix response, ComplexMatrix bottoms, double noiseGain)
        : base(problem)
    {
        (_response, _columns, NoiseGain) = (response, new Columns(Claims.Order), noiseGain);
        var phases = new ComplexMatrix(bottoms.Rows, Claims.Order);
        var escape = new Complex[bottoms.Rows];
        double mass = problem.StateMass.Largest(), chance = Above.Escape.Largest();
        for (int state = 0; state < bottoms.Rows; state++)
        {
            Span<Complex> row = bottoms.Row(state);
            row[..Claims.Order].CopyTo(phases.Row(state));
            escape[state] = row[_columns.Escape] + row[_columns.Killing];
            Growth = Math.Max(Growth, row[_columns.Escape].Size() / chance);
            Passage = Math.Max(Passage, row[_columns.Passage].Magnitude / mass);
        }

        Below = problem.Descent(phases, escape);
    }

    public override FirstDescent Below { get; }

    public override long Bytes => 384 + _response.Bytes + Below.Phases.Bytes + (16L * Below.Escape.Length);

    public override ComplexMatrix Solve(Complex[] entering, bool escapes)
    {
        var series = new ComplexMatrix(_response.Rows / Kernel.Terms, Kernel.Terms);
        for (int k = 0; k < _response.Rows; k++)
        {
            series.Cells[k] = Vectors.Dot(entering, _response.Row(k)) + (escapes ? _response[k, _columns.Escape] + _response[k, _columns.Killing] : 0);
        }

        return series;
    }

    public override double Gross(Complex[] entering) => Gross(entering, _response.Row(0));
}

/// <summary>Where the causes that follow the phases stand.</summary>
internal readonly record struct Columns(int Phases)
{
    /// <summary>The chance of escape at the top.</summary>
    public int Escape => Phases;

    /// <summary>Discounting within the cell, which counts as escape.</summary>
    public int Killing => Phases + 1;

    /// <summary>f = 1 at the top.</summary>
    public int Passage => Phases + 2;

    public int Count => Phases + 3;
}
