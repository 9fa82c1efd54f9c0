using System.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>The part of a shifted solve that depends on the chain alone. Every iteration and every discount rate meets the same shifts again.</summary>
internal sealed class ShiftTable(PhaseForm chain)
{
    private const long MostBytes = 24 << 20;

    private readonly Dictionary<Complex, (Complex[] Pivots, Complex[] Exit)> _known = [];

    /// <summary>The pivots of shift − T, and (shift − T)⁻¹t.</summary>
    public static (Complex[] Pivots, Complex[] Exit) Solve(PhaseForm chain, Complex shift)
    {
        Complex[] pivots = chain.Pivots(shift);
        return (pivots, chain.SolveColumn(pivots, [.. chain.Exit]));
    }

    /// <summary>As <see cref="Solve"/>, but the arrays are shared and must not be changed.</summary>
    public (Complex[] Pivots, Complex[] Exit) At(Complex shift)
    {
        if (!_known.TryGetValue(shift, out var solved))
        {
            solved = Solve(chain, shift);
            if (_known.Count * (128 + (32L * chain.Order)) < MostBytes)
            {
                _known[shift] = solved;
            }
        }

        return solved;
    }
}
