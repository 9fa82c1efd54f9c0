using RuinService.Core.Caching;
using RuinService.Core.Distributions;

namespace RuinService.Core.Processes;

/// <summary>Independent waits. A claim after a wait in [Thresholds[i − 1], Thresholds[i]) has the law Claims[i].</summary>
internal sealed class RenewalArrivals(Distribution wait, IReadOnlyList<double> thresholds, IReadOnlyList<Distribution> claims) : Arrivals
{
    private MatrixArrivals? _matrices;
    private ClaimClass[]? _classes;

    public Distribution Wait => wait;

    public IReadOnlyList<double> Thresholds => thresholds;

    public IReadOnlyList<Distribution> Claims => claims;

    /// <summary>The classes that have a positive probability.</summary>
    public IReadOnlyList<ClaimClass> Classes => _classes ??= [.. claims.Select(ClassOf).Where(found => found.Probability > 0)];

    public override double[] Start => [1];

    public override double[] Stationary => [1];

    public override IEnumerable<Distribution> ClaimLaws => Classes.Select(found => found.Claim);

    public override MatrixArrivals? Matrices => thresholds.Count == 0 && wait.IsRational ? _matrices ??= MatrixArrivals.Of(this) : null;

    public override double[] RateByState(Func<Distribution, double> amount)
    {
        double perClaim = Classes.Sum(found => found.Probability * amount(found.Claim));
        return double.IsInfinity(perClaim) && double.IsInfinity(wait.Mean)
            ? throw new UnanswerableException("Both the waits and the claims have an infinite mean, so the surplus has no drift. Give one of them a finite mean.")
            : [perClaim / wait.Mean];
    }

    public override Arrivals WithClaims(Func<Distribution, Distribution> replace) => new RenewalArrivals(wait, thresholds, [.. claims.Select(replace)]);

    public override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(RenewalArrivals), [.. thresholds]);
        wait.Describe(writer);
        foreach (Distribution claim in claims)
        {
            claim.Describe(writer);
        }
    }

    private ClaimClass ClassOf(Distribution claim, int index)
    {
        double from = index == 0 ? 0 : thresholds[index - 1], to = index == thresholds.Count ? double.PositiveInfinity : thresholds[index];
        return new ClaimClass(index, from, to, wait.Probability(from, to), claim);
    }
}

/// <summary>The claims that follow a wait in [From, To).</summary>
internal sealed record ClaimClass(int Index, double From, double To, double Probability, Distribution Claim);
