namespace RuinService.Core.Questions;

internal static class ApproximationsQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus) => throw new UnanswerableException("Not built yet.");
}
