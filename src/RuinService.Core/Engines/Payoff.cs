namespace RuinService.Core.Engines;

/// <summary>x^a·y^b·e^(−sx − ty) at ruin, with x the height just before it and y the deficit, or 0 where a condition fails.</summary>
/// <remarks>
/// A payoff has either powers and decays or conditions, never both. Ruin by oscillation has x = y = 0.
/// x is measured before the claim and any payment that comes with it.
/// </remarks>
internal sealed record Payoff
{
    /// <summary>1 at any ruin.</summary>
    public static Payoff Ruin { get; } = new();

    /// <summary>a.</summary>
    public int SurplusPower { get; init; }

    /// <summary>b.</summary>
    public int DeficitPower { get; init; }

    /// <summary>s ≥ 0.</summary>
    public double SurplusDecay { get; init; }

    /// <summary>t ≥ 0.</summary>
    public double DeficitDecay { get; init; }

    /// <summary>Only where y &gt; this.</summary>
    public double? DeficitAbove { get; init; }

    /// <summary>Only where y ≤ this.</summary>
    public double? DeficitWithin { get; init; }

    /// <summary>Only where the claim that ruins is of this class.</summary>
    public int? ClaimClass { get; init; }

    /// <summary>Only where ruin has this cause.</summary>
    public RuinCause? Cause { get; init; }

    public bool WeighsSurplus => SurplusPower > 0 || SurplusDecay > 0;

    /// <summary>Whether the payoff never exceeds 1.</summary>
    public bool IsBounded => SurplusPower == 0 && DeficitPower == 0;

    /// <summary>The payoff at ruin by oscillation.</summary>
    public double AtOscillation => Cause == RuinCause.Claim || DeficitAbove is not null || !IsBounded ? 0 : 1;

    /// <summary>Whether ruin by a claim of this class can count.</summary>
    public bool Counts(int claimClass) => Cause != RuinCause.Oscillation && (ClaimClass ?? claimClass) == claimClass;

    /// <summary>The payoff at ruin by a claim.</summary>
    public double AtClaim(double height, double deficit, int claimClass = 0) =>
        !Counts(claimClass) || deficit <= DeficitAbove || deficit > DeficitWithin
            ? 0
            : Math.Pow(height, SurplusPower) * Math.Pow(deficit, DeficitPower) * Math.Exp(-(SurplusDecay * height) - (DeficitDecay * deficit));
}

internal enum RuinCause
{
    Claim,
    Oscillation,
}
