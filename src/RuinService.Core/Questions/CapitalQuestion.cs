using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Horizon;
using RuinService.Core.Processes;
using RuinService.Core.Questions.Targets;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>The least surplus that meets each target. One solve gives many heights, so two or three serve all targets and states.</summary>
internal sealed class CapitalQuestion(Inquiry inquiry) : TargetSearch(inquiry)
{
    // Each goal asks for up to four heights, and a solve gives every height for every start.
    private const int GoalsAtOnce = 600;

    private static readonly double[] FirstShares = [0, 0.02, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5, 0.62, 0.74, 0.86, 1];

    protected override int MostRounds => 80;

    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> targets) =>
        new CapitalQuestion(inquiry).Answer(Guard.Each(Guard.NotEmpty(targets), Probability, nameof(targets)));

    protected override IEnumerable<double> NextPoints(Goal[] open) => open.SelectMany(goal => goal.Propose());

    protected override Estimates Sample(int[] curves, double[] points, Accuracy accuracy) =>
        Solve(Inquiry.Process, points, Array.ConvertAll(curves, start => Inquiry.Starts[start]), accuracy);

    protected override string WhyOutOfReach(Goal goal) =>
        Invariant($"No capital up to {goal.X:G3} brings the ruin probability down to {goal.Target}. Raise the target or the premium, or cede the large claims.");

    private CurveSet Answer(double[] targets)
    {
        RiskProcess process = Inquiry.Process;
        if (Inquiry.Options.Horizon is null && PayoffCurves.WhyCertain(process) is string reason)
        {
            throw new UnanswerableException($"No capital meets a target. {reason} Raise the premium, or ask with a horizon.");
        }

        double level = process.RuinLevel, guess = Guess(process, targets.Min(), Inquiry.Options.Horizon);
        var axis = new SearchAxis(
            Scale: Guess(process, targets.Max(), Inquiry.Options.Horizon) / 2,
            Floor: 0,
            Ceiling: Math.Min(1e300, 1e150 * guess),
            Allowed: height => Inquiry.Accuracy.Allowed(level + height),
            Roughness: RuinClock.IsSmooth(process) ? 0 : 4);
        Goal[] goals =
        [
            .. Enumerable.Range(0, Inquiry.Starts.Count).SelectMany(start => targets.Select(target => (start, target))).Chunk(GoalsAtOnce)
                .SelectMany(batch => Find(batch, axis, FirstShares.Select(share => axis.ToX(share * axis.ToZ(guess))))),
        ];
        Array.ForEach(goals, RequireEvidence);
        var curves = goals.Chunk(targets.Length).Select((row, start) => Inquiry.ForStart(start, new Curve(
            "capital", Array.ConvertAll(row, goal => level + goal.X), Array.ConvertAll(row, goal => goal.Error - (2e-16 * level)))));
        return goals.Any(goal => goal.X == 0)
            ? Judge("target", targets, curves, Invariant($"A capital of {level} is the ruin level itself: the target is already met there."))
            : Judge("target", targets, curves);
    }

    // The order of the height needed: one large claim, plus what the ordinary ones add up to while they outrun the income.
    private static double Guess(RiskProcess process, double target, double? horizon)
    {
        Distribution[] laws = [.. process.Arrivals.ClaimLaws.Distinct()];
        double rate = process.Arrivals.Stationary.Zip(process.Arrivals.RateByState(_ => 1), (share, claims) => share * claims).Sum();
        double size = laws.Select(law => double.IsFinite(law.Mean) ? law.Mean : Exceeded(law, 0.5)).DefaultIfEmpty(1).Max(), odds = 1 - Math.Log(target);
        double variance = (2 * rate * size * size) + (process.Volatility * process.Volatility), drift = double.IsFinite(process.Drift) ? process.Drift : 0;
        double time = Math.Min(horizon ?? double.PositiveInfinity, process.EarnsInterest ? 1 / process.Layers[^1].Interest : double.PositiveInfinity);
        double spread = Math.Min(
            drift > 0 ? odds * variance / (2 * drift) : double.PositiveInfinity,
            Math.Sqrt(odds * variance * time) + (drift < 0 ? -drift * time : 0));
        double claims = rate * Math.Min(time, drift > 0 ? size / drift : double.PositiveInfinity);
        double guess = spread + laws.Select(law => Exceeded(law, Math.Min(0.5, target / claims))).DefaultIfEmpty(size).Max();
        return double.IsNormal(guess) ? guess : size;
    }

    // Within a factor of 2, the size that a claim exceeds with this probability.
    private static double Exceeded(Distribution law, double probability)
    {
        double x = double.IsFinite(law.Mean) ? law.Mean : 1;
        while (!double.IsFinite(law.Mean) && x > 1e-300 && law.Survival(x) <= probability)
        {
            x /= 2;
        }

        while (x < 1e300 && law.Survival(x) > probability)
        {
            x *= 2;
        }

        return x;
    }
}
