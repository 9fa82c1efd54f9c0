using System.Numerics;

namespace RuinService.Numerics.Tests;

public sealed class ExponentialTests
{
    // e^(Ax)[0, 1] for A = [[−a, a], [0, −b]] is a(e^(−bx) − e^(−ax))/(a − b).
    [Theory]
    [InlineData(3, 1, 600, true)]
    [InlineData(3, 1, 600, false)]
    [InlineData(1e9, 1e-6, 5e8, true)]
    [InlineData(1e9, 1e-6, 5e8, false)]
    public void Curves_TwoStages_KeepRelativeAccuracyInTheTail(double a, double b, double last, bool regular)
    {
        var random = new Random(1);
        double[] points = [.. Enumerable.Range(1, 300).Select(i => last * (regular ? i / 300.0 : random.NextDouble())).Order()];

        double[] values = ExponentialCurves.Evaluate(Matrix.FromRows([[-a, a], [0, -b]]), Matrix.FromRows([[1, 0]]), [[0, 1]], points, default)[0];

        Assert.All(points.Zip(values), pair => Assert.Equal(1, pair.Second / (a * (Math.Exp(-b * pair.First) - Math.Exp(-a * pair.First)) / (a - b)), 2e-12));
    }

    [Fact]
    public void PanelFlow_RatesTwentyOrdersApart_FollowsEachExponential()
    {
        Complex[] rates = [.. Enumerable.Range(-10, 21).Select(power => -Math.Pow(10, power) * new Complex(1, 0.5))];

        Complex[] end = new PanelFlow(new Decoupled(rates), 1e-12, 0, default).Advance([.. rates.Select(_ => Complex.One)], 37);

        Assert.All(rates.Zip(end), pair => Assert.InRange((Complex.Exp(37 * pair.First) - pair.Second).Magnitude, 0, 1e-12));
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(-3e-9)]
    [InlineData(2e-6)]
    public void Scalars_NearZero_MatchTheirSeries(double x)
    {
        Assert.Equal(1 + (x / 2) + (x * x / 6), Scalars.ExpMinusOne(x) / x, 1e-15);
        Assert.Equal(1 - (x / 2) + (x * x / 3), Scalars.LogOnePlus(x) / x, 1e-15);
    }

    [Theory]
    [InlineData(1e-150)]
    [InlineData(1e150)]
    public void Bracketed_AnyUnit_FindsTheCubeRootOfTwo(double unit)
    {
        double root = Roots.Bracketed(x => unit * (Math.Pow(x / unit, 3) - 2), 0, -2 * unit, 10 * unit, 998 * unit);

        Assert.Equal(Math.Cbrt(2), root / unit, 1e-15);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(41)]
    public void GaussRule_HighestDegree_IsExact(int order)
    {
        var rule = GaussRule.Of(order);

        Assert.Equal(1.0 / (2 * order), rule.Nodes.Zip(rule.Weights, (x, weight) => weight * Math.Pow(x, (2 * order) - 1)).Sum(), 1e-15);
    }

    private sealed class Decoupled(Complex[] rates) : IFlowGenerator
    {
        public double[] Importance { get; } = [.. rates.Select(_ => 1.0)];

        public Complex[] Diagonal => rates;

        public Complex[] Apply(Complex[] vector) => [.. rates.Zip(vector, Complex.Multiply)];

        public Action<Span<Complex>> Resolvent(Complex shift) => vector => Vectors.Multiply(vector, vector, [.. rates.Select(rate => 1 / (shift - rate))]);
    }
}
