using RuinService.Core.Distributions;

namespace RuinService.Core.Engines.Simulation;

/// <summary>How large each payoff may be at a ruin that was not seen: 1 if it is bounded, else a cautious typical size.</summary>
internal sealed class PayoffSizes
{
    private readonly (int Power, double Moment, double Spread)[] _sizes;

    public PayoffSizes(Problem problem)
    {
        Distribution[] laws = [.. problem.Process.Arrivals.ClaimLaws.Distinct()];
        double index = laws.Min(law => law.TailIndex), size = problem.Process.ClaimSize();
        bool heavy = problem.Process.HasHeavyTail();

        // The claim that ruins is size-biased. Under a heavy tail it is also of the order of the height that it falls from.
        double Moment(int power) => laws.Max(law => law.Moment(power + 1) / law.Mean is var biased && double.IsFinite(biased) ? biased : Math.Pow(size, power));
        double Spread(int power) => !heavy ? 0 : double.IsFinite(index) ? index / Math.Max(index - 1 - power, 0.1) : 1;
        _sizes = [.. problem.Payoffs.Select(payoff => payoff.SurplusPower + payoff.DeficitPower).Select(power => power == 0 ? (0, 1, 0) : (power, Moment(power), Spread(power)))];
        HasWildPayoff = _sizes.Any(found => found.Power > 0 && (2 * found.Power) + (problem.Horizon is null ? 1 : 0) >= index);
    }

    /// <summary>Whether some payoff has an infinite variance.</summary>
    public bool HasWildPayoff { get; }

    public int Count => _sizes.Length;

    public double At(int payoff, double height) =>
        _sizes[payoff] is { Spread: > 0 } size ? size.Moment + (size.Spread * Math.Min(Math.Pow(height, size.Power), 1e290)) : _sizes[payoff].Moment;
}
