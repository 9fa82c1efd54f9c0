namespace RuinService.Core.Engines.Grid;

/// <summary>The payoffs that are solved for together, each with a source for each law.</summary>
internal sealed class Sources
{
    public Sources(IReadOnlyList<ClaimMeasure> laws, IReadOnlyList<Payoff> payoffs)
    {
        Payoffs = payoffs;
        Survival = [.. laws.Select(law => new RuinSource(law, Payoff.Ruin))];
        ByPayoff = [.. payoffs.Select(payoff => payoff == Payoff.Ruin ? Survival : [.. laws.Select(law => new RuinSource(law, payoff))])];
    }

    public IReadOnlyList<Payoff> Payoffs { get; }

    /// <summary>The sources of <see cref="Payoff.Ruin"/>, which are the survival functions.</summary>
    public RuinSource[] Survival { get; }

    public RuinSource[][] ByPayoff { get; }
}
