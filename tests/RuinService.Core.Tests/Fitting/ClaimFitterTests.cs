using MathNet.Numerics.Distributions;
using RuinService.Core.Fitting;

namespace RuinService.Core.Tests.Fitting;

public sealed class ClaimFitterTests
{
    private static readonly double[] Lognormal = Quantiles(200, p => Math.Exp(1.2 * Normal.InvCDF(0, 1, p)));

    // From SciPy: Nelder-Mead on its own densities, and kstest. The mixtures are from 1,500 steps of EM.
    [Theory]
    [InlineData(0, "gamma", "shape", 0.83662963, -338.8241744249773, 0.0892087930)]
    [InlineData(0, "lognormal", "sdlog", 1.19615156, -319.60958114370044, 0.0032772275)]
    [InlineData(0, "weibull", "scale", 1.81928793, -334.85535986361424, 0.0625667396)]
    [InlineData(0, "pareto", "scale", 4.02945063, -326.09078865254565, 0.0492556412)]
    [InlineData(0, "mixture", "rate1", 0.17399968, -325.37922798741243, null)]
    [InlineData(0.25, "gamma", "shape", 0.18084279, -285.0969500149242, 0.0353905886)]
    [InlineData(0.25, "lognormal", "sdlog", 1.19154755, -282.33584951269864, 0.0039410242)]
    [InlineData(0.25, "weibull", "scale", 0.98520379, -283.4096152288662, 0.0261513640)]
    [InlineData(0.25, "pareto", "scale", 2.58673004, -282.50053610426966, 0.0078756277)]
    [InlineData(0.25, "mixture", "rate1", 0.19689277, -282.78171989202997, null)]
    public void Fit_LognormalQuantiles_MatchesSciPy(double threshold, string family, string parameter, double value, double logLikelihood, double? distance)
    {
        var fit = FitOf(family, Array.FindAll(Lognormal, claim => claim >= threshold), threshold);

        Assert.Equal(value, fit.Parameters[parameter], 1e-6 * value);
        Assert.Equal(logLikelihood, fit.LogLikelihood, 1e-8);
        Assert.Equal(2 * (family == "mixture" ? 3 : 2) - (2 * logLikelihood), fit.Aic, 1e-7);
        if (distance is { } expected)
        {
            Assert.Equal(expected, fit.KolmogorovSmirnov, 1e-6);
        }
    }

    [Fact]
    public void Fit_WithThreshold_MatchesTheClosedForms()
    {
        double[] claims = [2, 4, 8, 16];

        Assert.Equal(1 / 6.5, FitOf("exponential", claims, 1).Parameters["rate"], 1e-14);
        Assert.Equal(-4 * (Math.Log(6.5) + 1), FitOf("exponential", claims, 1).LogLikelihood, 1e-12);
        Assert.Equal(1 / (2.5 * Math.Log(2)), FitOf("pareto1", claims, 1).Parameters["shape"], 1e-14);
        Assert.Equal(1 / (1.5 * Math.Log(2)), FitOf("pareto1", claims, 0).Parameters["shape"], 1e-14);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e12, 0.25)]
    public void Fit_AnotherUnitOfMoney_OnlyShiftsTheLikelihood(double unit, double threshold)
    {
        double[] claims = Array.FindAll(Lognormal, claim => claim >= threshold);
        var plain = ClaimFitter.Fit(claims, threshold).Fits;
        var scaled = ClaimFitter.Fit(Array.ConvertAll(claims, claim => claim * unit), threshold * unit).Fits;

        Assert.Equal(7, plain.Count);
        Assert.Equal(plain.Select(fit => fit.Family), scaled.Select(fit => fit.Family));
        Assert.All(plain.Zip(scaled), pair =>
        {
            Assert.Equal(pair.First.LogLikelihood - (claims.Length * Math.Log(unit)), pair.Second.LogLikelihood, 1e-7);
            Assert.Equal(pair.First.Distribution.Survival(3), pair.Second.Distribution.Survival(3 * unit), 1e-7);
        });
    }

    [Fact]
    public void Fit_ManyClaims_SolvesTheScoreEquationsOfTheWholeSample()
    {
        var random = new Random(7);
        double[] claims = [.. Enumerable.Range(0, 50_000).Select(_ => 3 * (Math.Pow(random.NextDouble(), -1 / 2.5) - 1))];
        var fits = ClaimFitter.Fit(claims).Fits;
        var (shape, scale) = (fits[0].Parameters["shape"], fits[0].Parameters["scale"]);
        var weibull = fits.Single(fit => fit.Family == "weibull").Parameters;

        Assert.Equal("pareto", fits[0].Family);
        Assert.Equal(1 / shape, claims.Average(x => Math.Log(1 + (x / scale))), 1e-9);
        Assert.Equal(1 / (shape + 1), claims.Average(x => x / (x + scale)), 1e-9);
        Assert.Equal(1, claims.Average(x => Math.Pow(x / weibull["scale"], weibull["shape"])), 1e-9);
    }

    [Fact]
    public void Fit_TruncatedMixture_RecoversTheWeightsFromTheGroundUp()
    {
        var random = new Random(11);
        double[] claims = [.. Enumerable.Range(0, 40_000).Select(_ => -Math.Log(random.NextDouble()) * (random.NextDouble() < 0.8 ? 1 : 10)).Where(claim => claim >= 1)];

        var best = ClaimFitter.Fit(claims, 1).Fits[0];

        Assert.Equal(["weight0", "rate0", "weight1", "rate1"], best.Parameters.Keys);
        Assert.Equal(0.8, best.Parameters["weight0"], 0.01);
        Assert.Equal(0.1, best.Parameters["rate1"], 0.005);
    }

    [Fact]
    public void Fit_LightTail_SaysWhichFamiliesHaveNoMaximum()
    {
        var ranking = ClaimFitter.Fit(Quantiles(100, p => 1 + p));

        Assert.Equal(["exponential", "gamma", "lognormal", "pareto1", "weibull"], ranking.Fits.Select(fit => fit.Family).Order());
        Assert.Contains(ranking.Warnings, warning => warning.Contains("no pareto fit") && warning.Contains("exponential"));
        Assert.Contains(ranking.Warnings, warning => warning.Contains("no mixture fit"));
    }

    [Fact]
    public void Fit_RandomAwkwardSamples_GivesFiniteFitsNoWorseThanTheExponential()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 150; trial++)
        {
            double spread = Math.Pow(10, (5 * random.NextDouble()) - 4), unit = Math.Pow(10, random.Next(-20, 20));
            double[] claims = [.. Enumerable.Range(0, random.Next(2, 30)).Select(_ => unit * Math.Exp(spread * Normal.Sample(random, 0, 1)))];
            var fits = ClaimFitter.Fit(claims, claims.Min() * new[] { 0, 0.5, 1 }[trial % 3]).Fits;

            Assert.All(fits, fit => Assert.True(double.IsFinite(fit.Aic) && fit.KolmogorovSmirnov is > 0 and <= 1));
            if (fits.SingleOrDefault(fit => fit.Family == "exponential") is { } exponential)
            {
                Assert.All(fits.Where(fit => fit.Family is "gamma" or "weibull" or "pareto" or "mixture"), fit => Assert.True(fit.LogLikelihood >= exponential.LogLikelihood - 1e-6));
            }
        }
    }

    [Theory]
    [InlineData(new double[] { 1, -2 }, 0, "claims[1]")]
    [InlineData(new double[] { 3, 3, 3 }, 0, "claims")]
    [InlineData(new double[] { 1, 5 }, 2, "claims")]
    [InlineData(new double[] { 1, 5 }, double.NaN, "threshold")]
    public void Fit_FaultyInput_NamesTheField(double[] claims, double threshold, string field) =>
        Assert.Equal(field, Assert.Throws<InvalidModelException>(() => ClaimFitter.Fit(claims, threshold)).Field);

    private static double[] Quantiles(int count, Func<double, double> quantile) => [.. Enumerable.Range(0, count).Select(i => quantile((i + 0.5) / count))];

    private static ClaimFit FitOf(string family, double[] claims, double threshold) => ClaimFitter.Fit(claims, threshold).Fits.Single(fit => fit.Family == family);
}
