namespace RuinService.Core.Questions;

internal static class SeverityQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, IReadOnlyList<double> deficits) => throw new UnanswerableException("Not built yet.");
}
