using RuinService.Core.Engines.Phases.Sums;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Phases;

/// <summary>What a sum of exponentials must get right to stand in for a claim law.</summary>
/// <param name="Reach">The tail keeps relative accuracy up to this size.</param>
/// <param name="Order">So do the tail moments E[(X − x)₊ᵏ] up to this k, where they are finite.</param>
/// <param name="Tilt">A light tail is accurate after multiplying by e^(Tilt·x).</param>
/// <param name="DistantPower">Where no reach is enough, the highest power of a claim that is weighed at heights beyond it.</param>
internal readonly record struct TailNeeds(double Reach, int Order, double Tilt, int? DistantPower = null)
{
    /// <summary>Rounded up coarsely, so that other questions on the same model share a factorisation.</summary>
    public static TailNeeds Of(Problem problem)
    {
        RiskProcess process = problem.Process;
        double size = process.Arrivals.ClaimLaws.Select(law => law.Mean).Where(double.IsFinite).DefaultIfEmpty(1).Max();
        double highest = Math.Max(problem.Heights[^1], process.Layers[^1].Bottom);
        double farthest = highest + Climb(problem) + problem.Payoffs.Max(payoff => payoff.DeficitAbove ?? payoff.DeficitWithin ?? 0);
        double reach = size * Math.Pow(100, Math.Max(2, Math.Ceiling(Math.Log(2 * farthest / size, 100))));
        int power = problem.Payoffs.Max(payoff => payoff.SurplusPower + payoff.DeficitPower);

        // Interest, a wait with a heavy tail or a lack of drift takes paths to every height.
        bool unbounded = process.EarnsInterest || process.Arrivals is RenewalArrivals { Wait.DecayRate: 0 } || (process.Drift <= 0 && problem.Discount == 0);
        return new TailNeeds(reach, Math.Max(2, 1 + power), DecayOfRuin(problem, highest, size), unbounded ? power : null);
    }

    // How far the surplus can rise in the time that matters.
    private static double Climb(Problem problem)
    {
        double stay = problem.Process.Arrivals is MarkovArrivals markov
            ? markov.Transitions.Where(move => move.From != move.To).Select(move => 1 / move.Rate).DefaultIfEmpty(0).Max()
            : 0;
        double time = Math.Max(stay, problem.Horizon ?? (problem.Discount > 0 ? 1 / problem.Discount : 0));
        return time * Math.Max(problem.Process.Income, problem.Process.Layers[^1].Premium.Max());
    }

    private static double DecayOfRuin(Problem problem, double highest, double size)
    {
        RiskProcess process = problem.Process;
        if (!process.Arrivals.ClaimLaws.Any(law => law.Components.Any(part => ExponentialSums.UsesTilt(part.Law))))
        {
            return 0;
        }

        // Interest steepens the tail with the height, which matters only if small values need their digits.
        Layer top = process.Layers[^1];
        double interest = problem.Accuracy.Absolute < 1e-12 ? top.Interest * Math.Pow(2, Math.Ceiling(Math.Log2(highest / size))) * size : 0;

        // A narrow lognormal law has no Lundberg root, yet for a long way ruin falls off as if its tail were cut.
        Arrivals cut = process.Arrivals.WithClaims(law => law.DecayRate > 0 ? law : law.Limited(4 * size));
        var steepest = new RiskProcess(cut, [new Layer(0, Array.ConvertAll(top.Premium, premium => premium + interest), 0)], 0, process.Volatility);
        return new Cumulant(steepest).Root(problem.Discount) ?? 0;
    }
}
