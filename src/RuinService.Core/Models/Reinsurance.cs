using RuinService.Core.Distributions;

namespace RuinService.Core.Models;

/// <summary>A treaty on every claim. The premium falls by (1 + loading) times the expected ceded claims per unit of time.</summary>
public sealed class Reinsurance
{
    private readonly bool _proportional;
    private readonly double _retention;

    private Reinsurance(bool proportional, double retention, double loading)
    {
        _proportional = proportional;
        _retention = Guard.Positive(retention);
        Loading = Guard.NotNegative(loading);
    }

    internal double Loading { get; }

    /// <summary>The insurer pays retention·X, with a retention above 0 and at most 1.</summary>
    public static Reinsurance QuotaShare(double retention, double loading)
    {
        Guard.That(retention <= 1, nameof(retention), $"is {retention}; a quota share must be above 0 and at most 1.");
        return new Reinsurance(true, retention, loading);
    }

    /// <summary>The insurer pays min(X, retention).</summary>
    public static Reinsurance ExcessOfLoss(double retention, double loading) => new(false, retention, loading);

    internal Distribution Retained(Distribution claim) => !_proportional ? claim.Limited(_retention) : _retention == 1 ? claim : claim.Scaled(_retention);

    internal double ExpectedCeded(Distribution claim) => !_proportional ? claim.StopLoss(_retention) : _retention == 1 ? 0 : (1 - _retention) * claim.Mean;
}
