using RuinService.Core.Caching;
using RuinService.Core.Engines;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The positive root R of κ.</summary>
/// <param name="Value">R; NaN where there is none.</param>
/// <param name="Error">Its absolute error.</param>
/// <param name="Vector">h, to which ψ by state becomes proportional far from ruin.</param>
internal sealed record Adjustment(double Value, double Error, double[] Vector) : ICacheable
{
    public long Bytes => 128 + (8L * Vector.Length);

    /// <summary>For the top layer's premium; null where κ has no positive root.</summary>
    /// <param name="process">The process.</param>
    /// <param name="context">Holds the cache; null where the process is not worth a factorisation.</param>
    public static Adjustment? Of(RiskProcess process, SolveContext? context) =>
        process.Drift > 0 && process.Arrivals.ClaimLaws.Any() && process.Arrivals.ClaimLaws.All(law => law.DecayRate > 0)
        && (context is null ? Find(process) : Findings.Kept(process, 0, context, () => Find(process))) is { Value: > 0 } found ? found : null;

    /// <summary>Why a process without interest has no adjustment coefficient.</summary>
    public static string WhyNone(RiskProcess process) =>
        !process.Arrivals.ClaimLaws.Any() ? "no state has claims"
        : process.Arrivals.ClaimLaws.Any(law => law.DecayRate == 0) ? "the claims are heavy-tailed: they have no exponential moment, and ψ falls more slowly than any exponential"
        : process.RuinIsCertain ? "there is no net profit"
        : process.Arrivals.ClaimLaws.All(law => double.IsFinite(law.Maximum)) ? "the income before a claim always covers it, so ψ is 0 from some surplus on"
        : "Lundberg's equation has no root within the reach of double precision";

    private static Adjustment Find(RiskProcess process)
    {
        var cumulant = new Cumulant(process);
        if (cumulant.Root(0) is not double root)
        {
            // With a very large loading the root is the claims' own decay rate, to within rounding.
            double edge = cumulant.Bound * (1 - (16 * Scalars.Epsilon));
            return double.IsFinite(edge) && cumulant.At(edge) is ( < 0, var vector) ? new Adjustment(edge, 2 * (cumulant.Bound - edge), vector) : new Adjustment(double.NaN, 0, []);
        }

        // κ is convex, so it crosses 0 at least as steeply as its chord from halfway. Its terms are as large as the income.
        double slope = -2 * cumulant.At(root / 2).Kappa / root;
        return new Adjustment(root, 32 * Scalars.Epsilon * root * (1 + (process.Income / Math.Abs(slope))), cumulant.At(root).Vector);
    }
}
