using System.Numerics;
using RuinService.Core.Engines.Phases;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>Solves KX − XT = S phase by phase, at O(m³) for each distinct rate of the triangular T and O(m²) for each phase.</summary>
internal sealed class Sylvester(ComplexMatrix k, PhaseForm chain, CancellationToken cancellation)
{
    private const long MostFactorBytes = 64 << 20;

    private readonly Dictionary<Complex, ComplexLu> _factors = [];

    /// <summary>Overwrites S with X, and returns it.</summary>
    public ComplexMatrix Solve(ComplexMatrix sides)
    {
        var column = new Complex[k.Rows];
        for (int phase = 0, link = 0; phase < chain.Order; phase++)
        {
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = sides[i, phase];
            }

            Factors(chain.Diagonal[phase]).Solve(column);
            for (int i = 0; i < column.Length; i++)
            {
                sides[i, phase] = column[i];
            }

            for (; link < chain.Links.Length && chain.Links[link].From == phase; link++)
            {
                for (int i = 0; i < column.Length; i++)
                {
                    sides[i, chain.Links[link].To] += column[i] * chain.Links[link].Rate;
                }
            }
        }

        return sides;
    }

    private ComplexLu Factors(Complex diagonal)
    {
        if (_factors.TryGetValue(diagonal, out ComplexLu? known))
        {
            return known;
        }

        cancellation.ThrowIfCancellationRequested();
        ComplexMatrix shifted = k.Clone();
        for (int i = 0; i < k.Rows; i++)
        {
            shifted[i, i] -= diagonal;
        }

        if (_factors.Count * k.Bytes > MostFactorBytes)
        {
            _factors.Clear();
        }

        return _factors[diagonal] = new ComplexLu(shifted);
    }
}
