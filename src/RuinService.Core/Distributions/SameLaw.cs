using System.Runtime.CompilerServices;
using RuinService.Core.Caching;

namespace RuinService.Core.Distributions;

/// <summary>Compares laws by their parameters.</summary>
internal sealed class SameLaw : IEqualityComparer<Distribution>
{
    private static readonly ConditionalWeakTable<Distribution, StrongBox<Fingerprint>> Fingerprints = [];

    public static SameLaw Comparer { get; } = new();

    // Gamma laws are by far the most common, and too small to be worth hashing.
    public bool Equals(Distribution? x, Distribution? y) => (x, y) switch
    {
        (GammaLaw a, GammaLaw b) => a.Shape == b.Shape && a.Rate == b.Rate,
        (not null, not null) => x.GetType() == y.GetType() && FingerprintOf(x) == FingerprintOf(y),
        _ => ReferenceEquals(x, y),
    };

    public int GetHashCode(Distribution obj) => obj is GammaLaw gamma ? HashCode.Combine(gamma.Shape, gamma.Rate) : FingerprintOf(obj).GetHashCode();

    private static Fingerprint FingerprintOf(Distribution law) => Fingerprints.GetValue(law, static key => new(Fingerprint.Of(key.Describe))).Value;
}
