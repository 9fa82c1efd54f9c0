namespace RuinService.Core.Questions;

internal static class CapitalQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> targets) => throw new UnanswerableException("Not built yet.");
}
