using RuinService.Core.Distributions;
using static RuinService.Core.Distributions.Distribution;

namespace RuinService.Core.Tests;

public sealed class DistributionTests
{
    private static readonly Dictionary<string, Distribution> Laws = new()
    {
        ["gamma, singular at 0"] = Gamma(0.01, 0.5),
        ["gamma, narrow"] = Gamma(2500.5, 2000),
        ["lognormal"] = Lognormal(0.3, 1.2),
        ["weibull, heavy"] = Weibull(0.4, 1),
        ["weibull, light"] = Weibull(6, 1.4),
        ["lomax"] = Lomax(3.5, 2),
        ["pareto1"] = ParetoTypeOne(4, 0.7),
        ["uniform"] = Uniform(0.2, 3),
        ["empirical"] = Empirical([2, 0, 1.25, 2], [0.1, 0.2, 0.3, 0.4]),
        ["hypoexponential"] = Hypoexponential([1, 300, 2]),
        ["phase-type"] = PhaseType([0.6, 0.3, 0.1], [[-4, 3.5, 0], [0, -5, 4], [2, 0, -3]]),
        ["matrix-exponential"] = MatrixExponential([5], [1, 3, 7, 5]),
        ["limited mixture"] = Mixture([(0.5, Lomax(0.8, 1)), (0.5, Uniform(0, 1))]).Limited(7),
    };

    public static TheoryData<string> Names => [.. Laws.Keys];

    // The quadrature reads only the density or the atoms; the other side of each line is a formula of its own.
    // Two stages of one rate are a gamma law, whose parts come from quadrature.
    [Theory]
    [InlineData(-30, 0.2, 1)]
    [InlineData(-1e-9, 0, 1.5)]
    [InlineData(0.5, 0.7, 0.701)]
    [InlineData(1.2, 3, double.PositiveInfinity)]
    public void TiltedMomentAndMgfExcess_PartOfAMatrixLaw_MatchTheGammaLaw(double tilt, double from, double to)
    {
        Distribution stages = Distribution.PhaseType([1, 0], [[-2, 2], [0, -2]]), gamma = Distribution.Gamma(2, 2);

        Assert.Equal(1, stages.TiltedMoment(tilt, 0, from, to) / gamma.TiltedMoment(tilt, 0, from, to), 1e-12);
        Assert.Equal(1, stages.MgfExcess(tilt, from, to) / gamma.MgfExcess(tilt, from, to), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Discretise_AnyLaw_AgreesWithItsFormulas(string name)
    {
        Distribution law = Laws[name];
        double Expect(Func<double, double> g)
        {
            double sum = 0;
            law.Discretise(0, 1.25, 1e300, (x, weight) => sum += weight * g(x));
            law.Discretise(1.25, 1e14, 1e300, (x, weight) => sum += weight * g(x));
            return sum;
        }

        Assert.Equal(1, Expect(_ => 1), 1e-12);
        Assert.Equal(1, Expect(x => x * x) / law.Moment(2), 1e-12);
        Assert.Equal(law.Survival(1.25), Expect(x => x > 1.25 ? 1 : 0), 1e-11);
        Assert.Equal(law.Cdf(1.25), Expect(x => x <= 1.25 ? 1 : 0), 1e-11);
        Assert.Equal(law.StopLoss(1.25), Expect(x => Math.Max(0, x - 1.25)), 1e-11);
        Assert.Equal(law.MgfExcess(-0.3), Expect(x => Math.Exp(-0.3 * x)) - 1, 1e-12);
        Assert.Equal(1, law.Scaled(1e7).Mean / law.Mean / 1e7, 1e-13);
    }

    // Near 0 the distribution function is (rate·x)^shape/Γ(1 + shape).
    [Fact]
    public void Survival_SmallShapeNearZero_HasLostMostOfItsMass() =>
        Assert.Equal(1 - (Math.Pow(1e-22, 0.01) / MathNet.Numerics.SpecialFunctions.Gamma(1.01)), Gamma(0.01, 0.01).Survival(1e-20), 1e-14);

    [Fact]
    public void Gamma_ShapeBeyondReach_NamesTheField() => Assert.Equal("shape", Assert.Throws<InvalidModelException>(() => Gamma(1e30, 1)).Field);

    [Theory]
    [InlineData(1)]
    [InlineData(1e-9)]
    public void MatrixExponential_DensityThatTouchesZero_HasItsClosedForm(double rate)
    {
        Distribution law = MatrixExponential([5 * Math.Pow(rate, 3)], [1, 3 * rate, 7 * rate * rate, 5 * Math.Pow(rate, 3)]);

        // The density is 1.25·e^(−x)(1 − cos 2x).
        Assert.Equal(Math.Exp(-3) * (1.25 - ((Math.Cos(6) - (2 * Math.Sin(6))) / 4)), law.Survival(3 / rate), 1e-14);
    }

    [Theory]
    [InlineData(new[] { 5.0 }, new[] { 1.0, 2, 5 }, "numerator")]
    [InlineData(new[] { -1.0, 2 }, new[] { 1.0, 3, 2 }, "numerator")]
    [InlineData(new[] { 2.5, 2 }, new[] { 1.0, 3, 2 }, "numerator")]
    [InlineData(new[] { 3.0 }, new[] { 1.0, 2 }, "numerator")]
    [InlineData(new[] { 1.0, 1 }, new[] { 1.0, 1 }, "numerator")]
    [InlineData(new[] { 1.0 }, new[] { 1.0, -1, 1 }, "denominator")]
    public void MatrixExponential_NoLaw_NamesTheField(double[] numerator, double[] denominator, string field) =>
        Assert.Equal(field, Assert.Throws<InvalidModelException>(() => MatrixExponential(numerator, denominator)).Field);
}
