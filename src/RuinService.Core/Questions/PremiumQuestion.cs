namespace RuinService.Core.Questions;

internal static class PremiumQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, double target) => throw new UnanswerableException("Not built yet.");
}
