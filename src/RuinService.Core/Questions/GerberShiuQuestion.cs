using RuinService.Core.Engines;
using static System.FormattableString;

namespace RuinService.Core.Questions;

internal static class GerberShiuQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, double discountRate, Penalty penalty)
    {
        var payoff = new Payoff
        {
            SurplusPower = Power(penalty.SurplusPower, "penalty.surplusPower"),
            DeficitPower = Power(penalty.DeficitPower, "penalty.deficitPower"),
            SurplusDecay = Guard.NotNegative(penalty.SurplusDecay, "penalty.surplusDecay"),
            DeficitDecay = Guard.NotNegative(penalty.DeficitDecay, "penalty.deficitDecay"),
        };
        Guard.NotNegative(discountRate);
        var axis = new SurplusAxis(surplus, inquiry.Process, allowRuined: false);
        if (MomentsAtRuin.Missing(inquiry.Process, payoff, discountRate, inquiry.Options.Horizon) is string reason)
        {
            throw new UnanswerableException(Invariant($"The expected penalty does not exist: {reason} Lower the powers, or add a decay."));
        }

        var solved = new PayoffCurves(inquiry, axis, [payoff], discountRate);
        return solved.Answer(solved.Of(0, "gerberShiu"));
    }

    private static int Power(int power, string field) =>
        power is >= 0 and <= Penalty.HighestPower ? power : throw Guard.Fault(field, $"is {power}; it must be a whole number from 0 to {Penalty.HighestPower}.");
}
