using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Phases;

/// <summary>What a sum of exponentials must get right to stand in for a claim law.</summary>
/// <param name="Reach">The tail keeps relative accuracy up to this size.</param>
/// <param name="Order">So do the tail moments E[(X − x)₊ᵏ] up to this k, where they are finite.</param>
/// <param name="Tilt">A light tail is accurate after multiplying by e^(Tilt·x).</param>
internal readonly record struct TailNeeds(double Reach, int Order, double Tilt)
{
    /// <summary>Rounded up coarsely, so that other questions on the same model share a factorisation.</summary>
    public static TailNeeds Of(Problem problem)
    {
        RiskProcess process = problem.Process;
        double size = process.Arrivals.ClaimLaws.Select(law => law.Mean).Where(double.IsFinite).DefaultIfEmpty(1).Max();
        double farthest = Math.Max(problem.Heights[^1], process.Layers[^1].Bottom) + problem.Payoffs.Max(payoff => payoff.DeficitAbove ?? payoff.DeficitWithin ?? 0);
        double reach = size * Math.Pow(100, Math.Max(2, Math.Ceiling(Math.Log(2 * farthest / size, 100))));
        int order = Math.Max(2, 1 + problem.Payoffs.Max(payoff => payoff.SurplusPower + payoff.DeficitPower));
        return new TailNeeds(reach, order, new Cumulant(process).Root(problem.Discount) ?? 0);
    }
}
