using System.Numerics;
using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines;
using RuinService.Core.Engines.Horizon;
using RuinService.Core.Models;
using Xunit.Abstractions;

namespace RuinService.Core.Tests.Horizon;

/// <summary>The inversion alone, on transforms and answers that are both known in closed form.</summary>
public sealed class HorizonInversionTests(ITestOutputHelper output)
{
    private static readonly Distribution Unit = Distribution.Exponential(1);

    [Theory]
    [InlineData(1.1, 10, 1e-6, 10, 40)]
    [InlineData(1.1, 10, 1e-3, 10, 40)]
    [InlineData(1.1, 10, 1e-9, 10, 200)]
    [InlineData(1.1, 10, 1e-12, 10, 400)]
    [InlineData(1.5, 1e-9, 1e-6, 50, 40)]
    [InlineData(1.1, 10, 1e-6, 300, 250)]
    [InlineData(0.9, 1000, 1e-6, 1000, 400)]
    [InlineData(1.02, 12_000, 1e-6, 2000, 300)]
    [InlineData(0.8, 12_000, 1e-6, 4000, 2500)]
    public void Invert_ExponentialClaims_MatchesTheSeriesInFewTransforms(double premium, double horizon, double tolerance, double top, int mostCalls)
    {
        double[] heights = [.. Enumerable.Range(0, 11).Select(i => top * i / 10)];
        Complex Transform(Complex delta, double u)
        {
            Complex b = premium - 1 - delta, root = (b + Complex.Sqrt(delta + Math.Pow(1 - Math.Sqrt(premium), 2)) * Complex.Sqrt(delta + Math.Pow(1 + Math.Sqrt(premium), 2))) / (2 * premium);
            Complex rest = 2 / (premium + 1 + delta + ((2 * premium * root) - b));
            return rest * Complex.Exp((rest - 1) * u);
        }

        var (found, calls) = Invert(Transform, Unit, heights, horizon, tolerance);

        Check(found, [.. heights.Select(u => ExponentialRuin(premium, u, horizon))], tolerance, calls, slack: horizon > 100 ? 1e-10 : 1e-14);
        Assert.InRange(calls, 1, mostCalls);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(2.999)]
    [InlineData(3)]
    [InlineData(40.5)]
    [InlineData(5000)]
    public void Invert_DeterministicWaits_CountsRuinAtTheHorizon(double waits)
    {
        const double Wait = 0.1;
        double[] hazards = [1e-4, 0.01, 0.3];

        var (found, calls) = Invert((delta, p) => p / (Complex.Exp(delta * Wait) - 1 + p), Distribution.Deterministic(Wait), hazards, waits * Wait, 1e-6);

        Check(found, [.. hazards.Select(p => 1 - Math.Pow(1 - p, Math.Floor(waits)))], 1e-6, calls, slack: 1e-11);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1)]
    [InlineData(1.003)]
    [InlineData(1.1)]
    [InlineData(2)]
    [InlineData(9)]
    public void Invert_KinkInTime_HasHonestErrors(double horizon)
    {
        // The hazard of ruin changes from 1 to the height at time 1.
        double[] hazards = [0.2, 0.999, 3];
        Complex Transform(Complex delta, double h) => ((1 - Complex.Exp(-1 - delta)) / (1 + delta)) + (Complex.Exp(-1 - delta) * h / (h + delta));

        var (found, calls) = Invert(Transform, Distribution.Uniform(0, 1), hazards, horizon, 1e-6);

        Check(found, [.. hazards.Select(h => 1 - Math.Exp(-Math.Min(1, horizon) - (h * Math.Max(0, horizon - 1))))], horizon == 1.003 ? 1e-3 : 1e-6, calls);
    }

    [Theory]
    [InlineData(400, 30.2)]
    [InlineData(10_000, 50.3)]
    public void Invert_NearlyRegularWaits_ResolvesTheRipple(double shape, double horizon)
    {
        const double P = 0.02;
        Complex Transform(Complex delta, double p) => p / (Complex.Pow(1 + (delta / shape), shape) - 1 + p);

        var (found, calls) = Invert(Transform, Distribution.Gamma(shape, shape), [P], horizon, 1e-5);

        Check(found, [Enumerable.Range(1, 80).Sum(n => P * Math.Pow(1 - P, n - 1) * SpecialFunctions.GammaLowerRegularized(n * shape, shape * horizon))], shape < 1000 ? 1e-5 : 3e-3, calls, slack: 1e-8);
    }

    [Fact]
    public void Invert_AtomAtTheHorizonBesideADensity_CountsTheWholeAtom()
    {
        var wait = Distribution.Mixture([(0.3, Distribution.Deterministic(2)), (0.7, Unit)]);

        var (found, calls) = Invert((delta, _) => (0.3 * Complex.Exp(-2 * delta)) + (0.7 / (1 + delta)), wait, [0], 2, 1e-6);

        Check(found, [1 - (0.7 * Math.Exp(-2))], 1e-6, calls);
    }

    // With unit rates the claims by time t overtake u + ct at the (n + 1)-th claim with a density of Borovkov and Dickson's form,
    // e^(−u − (1 + c)t)·(u + ct)^(n − 1)·t^n·(u + ct/(n + 1))/n!², which is integrated here by Gauss's rule.
    private static double ExponentialRuin(double c, double u, double horizon)
    {
        double Density(double t)
        {
            double level = u + (c * t), sum = 0, centre = Math.Sqrt(level * t), reach = 12 + (7 * Math.Sqrt(centre));
            int first = (int)Math.Max(0, centre - reach);
            double term = Math.Exp((first * Math.Log(level * t)) - (2 * SpecialFunctions.FactorialLn(first)) - level - t);
            for (int n = first; n < centre + reach; n++, term *= level * t / n / n)
            {
                sum += term * (u + (c * t / (n + 1))) / level;
            }

            return sum;
        }

        double total = 0;
        for (double from = 0, to; from < horizon; from = to)
        {
            to = Math.Min(horizon, from + Math.Min(horizon / 60, 0.2 + (from / 4)));
            total += Integrate.GaussLegendre(Density, from, to, 20);
        }

        return total;
    }

    private static (Estimates Found, int Calls) Invert(Func<Complex, double, Complex> transform, Distribution wait, double[] heights, double horizon, double tolerance)
    {
        var problem = new Problem(new SparreAndersenModel(1, wait, Unit).Lower(), heights, [Payoff.Ruin], [[1]], 0, horizon, new Accuracy(tolerance, 0));
        int calls = 0;
        Complex[][] Table(Complex delta, double[] points)
        {
            calls++;
            return [[.. points.Select(point => transform(delta, point))]];
        }

        return (HorizonInversion.Invert(Table, problem, isCheck: false, new SolveContext()), calls);
    }

    private void Check(Estimates found, double[] exact, double tolerance, int calls, double slack = 1e-14)
    {
        output.WriteLine($"{calls} transforms");
        for (int i = 0; i < exact.Length; i++)
        {
            output.WriteLine($"{exact[i]:e3}: off by {(found.Values[0][i] / exact[i]) - 1:e1}, said {found.Errors[0][i] / exact[i]:e1}");
        }

        for (int i = 0; i < exact.Length; i++)
        {
            Assert.InRange(Math.Abs(found.Values[0][i] - exact[i]), 0, found.Errors[0][i] + (slack * exact[i]));
            Assert.InRange(found.Errors[0][i], 0, tolerance * exact[i]);
        }
    }
}
