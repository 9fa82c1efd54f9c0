using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>What happens from one height on: f = Ψ·N there.</summary>
/// <param name="Phases">Ψ: for each state, the discounted probability of first falling below this height in each phase.</param>
/// <param name="Escape">1 − Ψμ, the chance of never doing so, divided by 2^Exponent.</param>
/// <param name="Exponent">Keeps <paramref name="Escape"/> from underflowing.</param>
/// <remarks>
/// Below a layer that loses money the chance of escape is far smaller than the rounding of Ψ, and a profitable layer
/// further down magnifies it again. So it is carried on its own, as a product, and Ψ is made to agree with it.
/// </remarks>
internal sealed record FirstDescent(ComplexMatrix Phases, Complex[] Escape, int Exponent)
{
    /// <summary>The exponent of an escape that is impossible.</summary>
    public const int Never = -1_000_000_000;

    /// <summary>The largest chance of escape.</summary>
    public double Chance => Math.ScaleB(Escape.Largest(), Exponent);

    /// <summary>Scales the rows of Ψ to agree with the escape wherever that is the smaller part, and normalises the escape.</summary>
    /// <param name="claimMass">μ.</param>
    /// <param name="stateMass">The value in each state that goes with f = 1.</param>
    /// <param name="isDiscounted">Then the escape has a source of its own, and its exponent stays 0.</param>
    public FirstDescent Balanced(Complex[] claimMass, Complex[] stateMass, bool isDiscounted)
    {
        double factor = Math.ScaleB(1, Exponent);
        for (int state = 0; state < Escape.Length; state++)
        {
            Span<Complex> row = Phases.Row(state);
            Complex escape = factor * Escape[state], total = Vectors.Dot(row, claimMass), excess = total + escape - stateMass[state];
            if (2 * escape.Size() < stateMass[state].Size() && 1e3 * excess.Size() < total.Size())
            {
                Vectors.AddScaled(row, -excess / total, row);
            }
        }

        double size = Escape.Largest();
        int shift = isDiscounted || !double.IsNormal(size) ? 0 : Math.ILogB(size);
        return shift == 0 ? this : new FirstDescent(Phases, Escape.Scaled(-shift), Exponent + shift);
    }
}

/// <summary>Sizes and exact rescaling of complex vectors.</summary>
internal static class Magnitudes
{
    public static double Largest(this ReadOnlySpan<Complex> values)
    {
        double largest = 0;
        foreach (Complex value in values)
        {
            largest = Math.Max(largest, value.Size());
        }

        return largest;
    }

    /// <summary>A copy, multiplied by 2^exponent.</summary>
    public static Complex[] Scaled(this Complex[] values, int exponent) => Array.ConvertAll(values, value => value.Scaled(exponent));

    public static Complex Scaled(this Complex value, int exponent) => new(Math.ScaleB(value.Real, exponent), Math.ScaleB(value.Imaginary, exponent));
}
