using RuinService.Core.Models;

namespace RuinService.Core.Questions;

/// <summary>What all questions have in common.</summary>
public sealed record SolveOptions
{
    /// <summary>Aim at an error of at most max(Tolerance·value, AbsoluteTolerance). From 1e-12 to 1e-2.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>An error that is small enough whatever the value; may be 0.</summary>
    public double AbsoluteTolerance { get; init; } = 1e-10;

    /// <summary>Count only ruin at or before this time; null for ever.</summary>
    public double? Horizon { get; init; }

    /// <summary>Add the curves for each starting state.</summary>
    public bool ByState { get; init; } = true;

    /// <summary>How to solve.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>How many paths a simulation draws; null for the question's default.</summary>
    public long? Paths { get; init; }

    /// <summary>The seed of a simulation, from 0 to 2⁵³ − 1; null for a random one.</summary>
    public long? Seed { get; init; }

    /// <summary>A treaty on every claim.</summary>
    public Reinsurance? Reinsurance { get; init; }

    /// <summary>Takes the share of long work that is done, from 0 to 1, on any thread.</summary>
    public IProgress<double>? Progress { get; init; }
}

/// <summary>How a question is solved.</summary>
public enum SolveMethod
{
    /// <summary>The best deterministic method; with a horizon, simulation where there is none.</summary>
    Auto,

    /// <summary>Monte Carlo. Errors are 95% half-widths, and the tolerances do not apply.</summary>
    Simulation,

    /// <summary>Schmidli's Theorem 2, for absolute ruin with Poisson arrivals and one force of interest.</summary>
    Inversion,
}

/// <summary>The penalty x^a·y^b·e^(−sx − ty), with x the height above the ruin level just before ruin and y the deficit.</summary>
/// <param name="SurplusPower">a.</param>
/// <param name="DeficitPower">b.</param>
/// <param name="SurplusDecay">s, per unit of money.</param>
/// <param name="DeficitDecay">t, per unit of money.</param>
public sealed record Penalty(int SurplusPower = 0, int DeficitPower = 0, double SurplusDecay = 0, double DeficitDecay = 0)
{
    /// <summary>The highest power allowed.</summary>
    public const int HighestPower = 10;
}
