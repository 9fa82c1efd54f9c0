namespace RuinService.Core.Questions;

internal static class LundbergQuestion
{
    public static LundbergAnalysis Answer(Inquiry inquiry, IReadOnlyList<double>? kappaPoints) => throw new UnanswerableException("Not built yet.");
}
