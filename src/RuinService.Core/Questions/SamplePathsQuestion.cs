namespace RuinService.Core.Questions;

internal static class SamplePathsQuestion
{
    public static PathSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus) => throw new UnanswerableException("Not built yet.");
}
