using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>The equations of one cell, factorised given all that lies above it: N enters from below and f from above.</summary>
internal abstract class Slab(CellProblem problem)
{
    public Cell Cell => problem.Cell;

    public ClaimKernel Kernel => problem.Kernel;

    public FirstDescent Above => problem.Above;

    public abstract FirstDescent Below { get; }

    /// <summary>The discounted number of passages through the top for each passage up through the bottom.</summary>
    public double Passage { get; protected init; }

    /// <summary>The factor by which the chance of escape at the top reaches the bottom.</summary>
    public double Growth { get; protected init; }

    /// <summary>How much the solve magnifies rounding in the last Legendre coefficient.</summary>
    public double NoiseGain { get; protected init; }

    public abstract long Bytes { get; }

    protected ClaimPhases Claims => problem.Claims;

    /// <summary>The Legendre series of f, a row for each state that a path can start in.</summary>
    /// <param name="entering">N at the bottom.</param>
    /// <param name="escapes">Whether escape pays 2^(−Above.Exponent) too.</param>
    public abstract ComplexMatrix Solve(Complex[] entering, bool escapes);

    /// <summary>The sum of the sizes of the terms that make up f at the bottom, which tells how much of it is rounding.</summary>
    public abstract double Gross(Complex[] entering);

    /// <summary>N at the top.</summary>
    public Complex[] Leaving(Complex[] entering, ComplexMatrix series)
    {
        var leaving = new Complex[entering.Length];
        Kernel.Carry(leaving, entering, asRow: false);
        foreach (PhaseGroup group in Claims.Groups)
        {
            for (int k = series.Columns - 1; k >= 0; k--)
            {
                Complex after = 0;
                for (int state = 0; state < series.Rows; state++)
                {
                    after += group.Next[state] * series[state, k];
                }

                Vectors.AddScaled(leaving.AsSpan(group.Phases), after, Kernel.Outflow.Row(k)[group.Phases]);
            }
        }

        return leaving;
    }

    protected static double Gross(ReadOnlySpan<Complex> weights, ReadOnlySpan<Complex> entering)
    {
        double sum = 0;
        for (int phase = 0; phase < weights.Length; phase++)
        {
            sum += weights[phase].Size() * entering[phase].Size();
        }

        return sum;
    }
}
