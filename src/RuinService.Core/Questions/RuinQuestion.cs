using RuinService.Core.Engines;

namespace RuinService.Core.Questions;

internal static class RuinQuestion
{
    public const string CurveName = "ruinProbability";

    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus)
    {
        List<(string Name, Payoff Payoff)> wanted = [(CurveName, Payoff.Ruin)];
        wanted.AddRange(Enumerable.Range(0, inquiry.Model.ClaimClassCount).Select(index => (CurveName, new Payoff { ClaimClass = index })));
        if (inquiry.Model.Diffusion is not null)
        {
            wanted.Add(("ruinByOscillation", new Payoff { Cause = RuinCause.Oscillation }));
            wanted.Add(("ruinByClaim", new Payoff { Cause = RuinCause.Claim }));
        }

        // Below the ruin level ruin has already happened, by no cause of the model's.
        var axis = new SurplusAxis(surplus, inquiry.Process, allowRuined: true);
        try
        {
            return Curves(inquiry, axis, wanted);
        }
        catch (UnanswerableException refusal) when (wanted.Count > 1 && inquiry is { Options.Horizon: null, Process.RuinIsCertain: true })
        {
            return Curves(inquiry, axis, wanted[..1], $"Left out: the split of ruin by class or cause. {refusal.Message}");
        }
    }

    private static CurveSet Curves(Inquiry inquiry, SurplusAxis axis, List<(string Name, Payoff Payoff)> wanted, params string[] warnings)
    {
        var solved = new PayoffCurves(inquiry, axis, wanted.ConvertAll(curve => curve.Payoff));
        return solved.Answer(
            wanted.SelectMany((curve, index) => solved.Of(index, curve.Name, belowRuin: index == 0 ? 1 : 0).Select(found => found with { ClaimClass = curve.Payoff.ClaimClass })),
            warnings);
    }
}
