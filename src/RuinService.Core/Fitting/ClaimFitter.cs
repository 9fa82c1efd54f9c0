using RuinService.Core.Distributions;
using RuinService.Numerics;
using static System.FormattableString;

namespace RuinService.Core.Fitting;

/// <summary>Fits claim-size laws by maximum likelihood.</summary>
public static class ClaimFitter
{
    private const double SmallestClaim = 1e-100;
    private const double LargestClaim = 1e100;

    // Kolmogorov's 5% point. It is lenient for fitted parameters, so a law that exceeds it is rejected all the more.
    private const double CriticalDistance = 1.358;

    private static readonly (string Family, Func<ClaimSample, Candidate> Estimate)[] Families =
    [
        ("exponential", Estimators.Exponential),
        ("gamma", Estimators.Gamma),
        ("lognormal", Estimators.Lognormal),
        ("weibull", Estimators.Weibull),
        ("pareto", Estimators.Lomax),
        ("pareto1", Estimators.ParetoTypeOne),
        ("mixture", ExponentialMixture.Estimate),
    ];

    /// <summary>Fits the exponential, gamma, lognormal, Weibull and both Pareto laws and a mixture of exponentials, and ranks them by AIC.</summary>
    /// <param name="claims">The amounts: above 0, none below the threshold, and not all the same.</param>
    /// <param name="threshold">The amount below which claims went unreported. The likelihood is conditioned on reaching it.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidModelException">The claims or the threshold are not as described.</exception>
    public static FitRanking Fit(IReadOnlyList<double> claims, double threshold = 0, CancellationToken cancellation = default)
    {
        var sample = new ClaimSample(Sorted(claims, Guard.NotNegative(threshold)), threshold, cancellation);
        List<ClaimFit> fits = [];
        List<string> warnings = [];
        foreach (var (family, estimate) in Families)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                fits.Add(Assess(family, estimate(sample), sample));
            }
            catch (NumericalException reason)
            {
                warnings.Add($"There is no {family} fit: {reason.Message}");
            }
        }

        ClaimFit[] ranked = [.. fits.OrderBy(fit => fit.Aic)];
        return new FitRanking(ranked, [.. ranked.Take(1).SelectMany(best => Doubts(best, sample.Count)), .. warnings]);
    }

    private static double[] Sorted(IReadOnlyList<double> claims, double threshold)
    {
        double[] sorted = Guard.Each(Guard.NotEmpty(claims), Guard.Positive, nameof(claims));
        Array.Sort(sorted);
        double least = sorted[0], most = sorted[^1];
        Guard.That(least >= threshold, nameof(claims), $"include {least}; none may be below the threshold, {threshold}.");
        Guard.That(least >= SmallestClaim && most <= LargestClaim, nameof(claims), $"run from {least} to {most}; they must lie between 1e-100 and 1e100.");
        Guard.That(most > least * (1 + 1e-6), nameof(claims), $"are all {least}; a fit needs at least two different amounts.");
        return sorted;
    }

    // On every claim, not on the condensed sample, so the figures are those of the law returned.
    private static ClaimFit Assess(string family, Candidate candidate, ClaimSample sample)
    {
        double reported = candidate.Law.Survival(sample.Threshold), distance = 0;
        var parts = candidate.Law.Components.Select(part => (Math.Log(part.Weight), (DensityLaw)part.Law)).ToArray();
        double[] claims = sample.Sorted;
        CompensatedSum sum = default;
        for (int from = 0, to = 0; from < claims.Length; from = to)
        {
            sample.Cancellation.ThrowIfCancellationRequested();
            while (to < claims.Length && claims[to] == claims[from])
            {
                to++;
            }

            sum.Add((to - from) * LogDensity(parts, claims[from]));
            double below = 1 - (candidate.Law.Survival(claims[from]) / reported);
            distance = Math.Max(distance, Math.Max(below - ((double)from / claims.Length), ((double)to / claims.Length) - below));
        }

        double logLikelihood = sum.Value - (claims.Length * Math.Log(reported));
        return reported > 1e-280 && double.IsFinite(logLikelihood + distance)
            ? new ClaimFit(family, candidate.Law, candidate.Parameters.ToDictionary())
            {
                LogLikelihood = logLikelihood,
                Aic = 2 * (candidate.Fitted - logLikelihood),
                KolmogorovSmirnov = distance,
            }
            : throw Candidate.OutOfRange();
    }

    private static double LogDensity((double LogWeight, DensityLaw Law)[] parts, double x)
    {
        double total = parts[0].LogWeight + parts[0].Law.LogDensity(x);
        foreach (var (logWeight, law) in parts.AsSpan(1))
        {
            double term = logWeight + law.LogDensity(x);
            total = Math.Max(total, term) + Math.Log(1 + Math.Exp(-Math.Abs(total - term)));
        }

        return total;
    }

    private static IEnumerable<string> Doubts(ClaimFit best, int count)
    {
        if (count < 30)
        {
            yield return $"With only {count} claims the parameters and the ranking are very uncertain.";
        }

        double critical = CriticalDistance / Math.Sqrt(count);
        if (best.KolmogorovSmirnov > critical)
        {
            yield return Invariant($"Even the best fit, {best.Family}, is rejected at the 5% level: its Kolmogorov-Smirnov distance is {best.KolmogorovSmirnov:G3}, above {critical:G3}. Consider a threshold or the empirical law.");
        }

        if (best.Distribution.TailIndex <= 1)
        {
            yield return $"The best fit, {best.Family}, has an infinite mean, so without interest or reinsurance no premium prevents eventual ruin.";
        }
    }
}
