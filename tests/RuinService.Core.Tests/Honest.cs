using RuinService.Core.Questions;

namespace RuinService.Core.Tests;

internal static class Honest
{
    public static SolveOptions Tight { get; } = new() { Tolerance = 1e-10, AbsoluteTolerance = 0 };

    /// <summary>Each value is within its stated error of the expected one, and that error is within <paramref name="tolerance"/>.</summary>
    public static void Matches(IEnumerable<double> expected, Curve curve, double tolerance = 1e-10, double referenceError = 1e-13)
    {
        double[] wanted = [.. expected];
        Assert.Equal(wanted.Length, curve.Values.Count);
        Assert.All(Enumerable.Range(0, wanted.Length), i =>
        {
            Assert.Equal(wanted[i], curve.Values[i], curve.Errors[i] + (referenceError * wanted[i]));
            Assert.InRange(curve.Errors[i], 0, tolerance * wanted[i]);
        });
    }

    /// <summary>Two curves from different methods are within their joint error, which is within <paramref name="tolerance"/>.</summary>
    public static void Agree(Curve first, Curve second, double tolerance = 1e-9, double modelError = 1e-13)
    {
        Assert.Equal(first.Values.Count, second.Values.Count);
        Assert.All(Enumerable.Range(0, first.Values.Count), i =>
        {
            double error = first.Errors[i] + second.Errors[i];
            Assert.Equal(first.Values[i], second.Values[i], error + (modelError * first.Values[i]));
            Assert.InRange(error, 0, tolerance * first.Values[i]);
        });
    }
}
