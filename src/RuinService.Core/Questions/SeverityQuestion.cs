using RuinService.Core.Engines;

namespace RuinService.Core.Questions;

internal static class SeverityQuestion
{
    private const string MeanName = "meanDeficit";

    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, IReadOnlyList<double> deficits)
    {
        double[] levels = [.. Guard.Each(deficits, Guard.NotNegative).Distinct()];
        Guard.NotEmpty(deficits);
        var axis = new SurplusAxis(surplus, inquiry.Process, allowRuined: false);
        List<Payoff> payoffs = [.. levels.SelectMany(level => (Payoff[])[new() { DeficitAbove = level }, new() { DeficitWithin = level }])];
        var deficit = new Payoff { DeficitPower = 1 };
        string? noMean = MomentsAtRuin.Missing(inquiry.Process, deficit, 0, inquiry.Options.Horizon);
        var solved = new PayoffCurves(inquiry, axis, noMean is null ? [.. payoffs, Payoff.Ruin, deficit] : payoffs);
        List<Curve> curves = [.. payoffs.SelectMany((payoff, index) => solved.Of(index, payoff.DeficitAbove is null ? "deficitWithin" : "deficitExceeds")
            .Select(curve => curve with { Deficit = payoff.DeficitAbove ?? payoff.DeficitWithin }))];
        if (noMean is not null)
        {
            return solved.Answer(curves, $"The mean deficit does not exist: {noMean}");
        }

        Curve[] means = Means(solved, payoffs.Count);
        if (solved.Estimates.Method != EngineChoice.Simulated && !Within(means, inquiry.Accuracy))
        {
            means = Sharpened(inquiry, axis, deficit) ?? means;
        }

        return Within(means, new Accuracy(solved.Estimates.Method == EngineChoice.Simulated ? 1 : Verdict.Useless, inquiry.Accuracy.Absolute))
            ? solved.Answer([.. curves, .. means])
            : solved.Answer(curves, $"{MeanName} is left out: at some surplus ruin is too unlikely to condition on. Ask for it at a smaller surplus.");
    }

    // A ratio needs both of its parts to a relative tolerance, however small they are.
    private static Curve[]? Sharpened(Inquiry inquiry, SurplusAxis axis, Payoff deficit)
    {
        try
        {
            var solved = new PayoffCurves(inquiry, axis, [Payoff.Ruin, deficit], accuracy: new Accuracy(inquiry.Accuracy.Relative / 3, 0));
            return solved.Estimates.Method == EngineChoice.Simulated ? null : Means(solved, 0);
        }
        catch (UnanswerableException)
        {
            return null;
        }
    }

    private static Curve[] Means(PayoffCurves solved, int ruinPayoff) => [.. solved.Of(ruinPayoff, MeanName).Zip(solved.Of(ruinPayoff + 1, MeanName), (ruin, deficit) =>
    {
        double[] means = [.. deficit.Values.Select((value, i) => value / ruin.Values[i])];
        return ruin with
        {
            Values = means,
            Errors = means.Select((mean, i) => (deficit.Errors![i] + (mean * ruin.Errors![i])) / Math.Max(0, ruin.Values[i] - ruin.Errors[i])).ToArray(),
        };
    })];

    private static bool Within(Curve[] curves, Accuracy accuracy) =>
        curves.All(curve => curve.Values.Select((value, i) => accuracy.Admits(value, curve.Errors![i])).All(good => good));
}
