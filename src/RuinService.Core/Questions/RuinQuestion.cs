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
        var solved = new PayoffCurves(inquiry, new SurplusAxis(surplus, inquiry.Process, allowRuined: true), wanted.ConvertAll(curve => curve.Payoff));
        return solved.Answer(wanted.SelectMany((curve, index) =>
            solved.Of(index, curve.Name, belowRuin: index == 0 ? 1 : 0).Select(found => found with { ClaimClass = curve.Payoff.ClaimClass })));
    }
}
