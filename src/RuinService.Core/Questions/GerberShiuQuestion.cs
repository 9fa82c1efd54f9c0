namespace RuinService.Core.Questions;

internal static class GerberShiuQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, double discountRate, Penalty penalty) => throw new UnanswerableException("Not built yet.");
}
