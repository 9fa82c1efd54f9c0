using System.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>An entry of T above its diagonal: From &lt; To.</summary>
internal readonly record struct Link(int From, int To, Complex Rate);

/// <summary>The density α·e^(Tx)·t with T upper triangular and sparse. Entries may be complex or negative; the density is real.</summary>
/// <param name="Initial">α.</param>
/// <param name="Diagonal">The diagonal of T, left of the imaginary axis.</param>
/// <param name="Links">The rest of T, sorted by From. None for a sum of exponentials.</param>
/// <param name="Exit">t, scaled so that (−T)⁻¹t is of order 1.</param>
internal sealed record PhaseForm(Complex[] Initial, Complex[] Diagonal, Link[] Links, Complex[] Exit)
{
    public int Order => Initial.Length;

    /// <summary>The law with P(X &gt; x) = Σ weights·e^(−rates·x).</summary>
    public static PhaseForm Exponentials(Complex[] weights, Complex[] rates) => new(weights, Array.ConvertAll(rates, rate => -rate), [], rates);
}
