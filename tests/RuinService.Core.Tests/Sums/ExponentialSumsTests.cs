using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Engines.Phases.Sums;
using RuinService.Numerics;

namespace RuinService.Core.Tests.Sums;

public class ExponentialSumsTests
{
    private const double Aim = 1e-9;

    [Theory]
    [InlineData("pareto", 0.2, 500)]
    [InlineData("gamma", 0.01, 0.999)]
    [InlineData("lognormal", 0.5, 4)]
    [InlineData("weibull", 0.2, 0.999)]
    public void Approximate_RandomWideLaws_KeepRelativeAccuracyToTheReach(string family, double least, double most)
    {
        foreach (var (law, scale, isCheck) in Draw(family, least, most))
        {
            PhaseForm form = Form(law, new TailNeeds(1e5 * scale, 2, 0), isCheck);
            for (double x = scale / 50; x < 1e5 * scale && law.Survival(x) > 1e-280; x *= 1.37)
            {
                Assert.Equal(1, TailMoment(form, x, 0) / law.Survival(x), 30 * Aim);
                if (double.IsFinite(law.Mean) && law.Survival(x) > 1e-30)
                {
                    Assert.Equal(1, TailMoment(form, x, 1) / law.StopLoss(x), 30 * Aim);
                }
            }
        }
    }

    [Fact]
    public void Approximate_HeavyWeibullLawsDownToUnderflow_MeetTheAimAtEveryShape()
    {
        for (double shape = 0.25; shape < 0.75; shape += 0.007)
        {
            PhaseForm form = Form(Distribution.Weibull(shape, 1), new TailNeeds(1e10, 2, 0), isCheck: false);
            for (double x = 0.02; x < 1e10 && Math.Pow(x, shape) < 640; x *= 1.37)
            {
                Assert.Equal(1, TailMoment(form, x, 0) / Math.Exp(-Math.Pow(x, shape)), 10 * Aim);
            }
        }
    }

    [Theory]
    [InlineData("gamma", 101, 1000)]
    [InlineData("lognormal", 0.05, 0.499)]
    [InlineData("weibull", 1.001, 20)]
    public void Approximate_RandomBumps_AreAccurateUnderTheTilt(string family, double least, double most)
    {
        foreach (var (law, _, isCheck) in Draw(family, least, most))
        {
            double mean = law.Mean, tilt = 0.9 / mean;
            PhaseForm form = Form(law, new TailNeeds(200 * mean, 2, tilt), isCheck);
            for (double x = mean / 50; x < 200 * mean; x *= 1.043)
            {
                Assert.Equal(law.Survival(x), TailMoment(form, x, 0), 100 * Aim * Math.Max(law.Survival(x), Math.Exp(-tilt * x)));
            }

            Assert.InRange(form.Initial.Sum(weight => weight.Magnitude), 1, 1e5);
        }
    }

    [Theory]
    [InlineData("pareto", 2.001, 500)]
    [InlineData("gamma", 0.01, 1000)]
    [InlineData("lognormal", 0.05, 3)]
    [InlineData("weibull", 0.2, 20)]
    public void Approximate_RandomLaws_HaveTheMassAndTwoMoments(string family, double least, double most)
    {
        foreach (var (law, scale, isCheck) in Draw(family, least, most))
        {
            PhaseForm form = Form(law, new TailNeeds(100 * scale, 2, 0), isCheck);
            double rounding = 50 * Scalars.Epsilon * form.Initial.Sum(weight => weight.Magnitude);
            Assert.Equal(1, TailMoment(form, 0, 0), rounding);
            Assert.Equal(1, TailMoment(form, 0, 1) / law.Mean, rounding);
            Assert.Equal(1, TailMoment(form, 0, 2) / law.Moment(2), 30 * Aim);
        }
    }

    [Theory]
    [InlineData("pareto", 2.5)]
    [InlineData("gamma", 0.5)]
    [InlineData("lognormal", 1)]
    [InlineData("lognormal", 0.3)]
    [InlineData("weibull", 2)]
    public void Approximate_CheckRun_SharesNoRate(string family, double shape)
    {
        Distribution law = SmoothLaws.Of(family, shape);
        var needs = new TailNeeds(1000, 2, 0);
        Complex[] main = Form(law, needs, false).Diagonal;
        Assert.All(Form(law, needs, true).Diagonal, rate => Assert.DoesNotContain(main, other => (other / rate - 1).Magnitude < 1e-6));
    }

    [Theory]
    [InlineData("lognormal", 0.002)]
    [InlineData("lognormal", 25)]
    [InlineData("weibull", 400)]
    [InlineData("gamma", 1e8)]
    public void Approximate_ExtremeShape_Throws(string family, double shape) =>
        Assert.Throws<NumericalException>(() => Form(SmoothLaws.Of(family, shape), new TailNeeds(1000, 2, 0), false));

    private static IEnumerable<(Distribution Law, double Scale, bool IsCheck)> Draw(string family, double least, double most)
    {
        var random = new Random(5);
        for (int i = 0; i < 8; i++)
        {
            double scale = Math.Pow(10, (12 * random.NextDouble()) - 6), share = i < 2 ? i : random.NextDouble();
            if (SmoothLaws.Of(family, least * Math.Pow(most / least, share), scale) is { IsRational: false } law)
            {
                yield return (law, scale, i % 2 == 1);
            }
        }
    }

    private static PhaseForm Form(Distribution law, TailNeeds needs, bool isCheck) =>
        Assert.Single(ExponentialSums.Approximate(law, needs, new Fidelity(Aim, isCheck), default));

    // E[(X − x)₊^order] = order!·α·e^(Tx)·(−T)^(−order − 1)·t.
    private static double TailMoment(PhaseForm form, double x, int order)
    {
        Complex[] column = form.Mass();
        for (int k = 1; k <= order; k++)
        {
            column = form.SolveColumn(form.Pivots(0), Array.ConvertAll(column, value => k * value));
        }

        return Vectors.Dot(form.Advance(form.Initial, x, asRow: true, default), column).Real;
    }
}
