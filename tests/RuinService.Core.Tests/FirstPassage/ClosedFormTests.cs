using MathNet.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static RuinService.Core.Distributions.Distribution;

namespace RuinService.Core.Tests.FirstPassage;

public sealed class ClosedFormTests
{
    private static readonly double[] Surplus = [0, 0.5, 3, 40];
    private readonly RuinSolver _solver = new();

    public static TheoryData<string> Waits => [.. WaitLaws.Keys];

    // Each law with its Laplace transform, in closed form or by a quadrature of its own.
    private static Dictionary<string, (Distribution Law, Func<double, double> Transform)> WaitLaws => new()
    {
        ["gamma"] = (Gamma(0.05, 0.05), s => Math.Pow(1 + (s / 0.05), -0.05)),
        ["erlang"] = (Gamma(40, 40), s => Math.Pow(1 + (s / 40), -40)),
        ["fixed"] = (Deterministic(1), s => Math.Exp(-s)),
        ["uniform"] = (Uniform(0.5, 1.5), s => Math.Exp(-s) * Math.Sinh(s / 2) / (s / 2)),
        ["empirical"] = (Empirical([0, 0.25, 0.5, 1, 1.25, 3]), s => new[] { 0, 0.25, 0.5, 1, 1.25, 3 }.Average(w => Math.Exp(-s * w))),
        ["lognormal"] = (Lognormal(-0.5, 1), s => Trapezoid(z => Math.Exp((-z * z / 2) - (s * Math.Exp(z - 0.5))) / Constants.Sqrt2Pi)),
        ["weibull"] = (Weibull(0.5, 0.5), s => Trapezoid(z => Math.Exp(z - Math.Exp(z) - (s * 0.5 * Math.Exp(2 * z))))),
        ["pareto"] = (Lomax(2, 1), s => Trapezoid(z => 2 * Math.Exp(z - (s * Math.Exp(z))) / Math.Pow(1 + Math.Exp(z), 3))),
        ["pareto1"] = (ParetoTypeOne(2, 0.5), s => Trapezoid(z => 2 * Math.Exp(z - (s * 0.5 * (1 + Math.Exp(z)))) / Math.Pow(1 + Math.Exp(z), 3))),
        ["matrix-exponential"] = (MatrixExponential([5], [1, 3, 7, 5]), s => 5 / ((s * s * s) + (3 * s * s) + (7 * s) + 5)),
        ["mixture"] = (Mixture([(0.5, Exponential(2)), (0.5, Deterministic(1.5))]), s => (1 / (2 + s)) + (0.5 * Math.Exp(-1.5 * s))),
    };

    // With exponential claims of rate 1, E[e^(−δτ)] = (1 − R)e^(−Ru), where E[e^(−(δ + cR)W)] = 1 − R.
    [Theory]
    [MemberData(nameof(Waits))]
    public void GerberShiu_ExponentialClaimsAndAnyWait_IsOneExponential(string wait)
    {
        var (law, transform) = WaitLaws[wait];
        foreach (var (loading, discount, tolerance) in new[] { (0.5, 0, 1e-10), (0.001, 0, 1e-8), (-0.2, 0.1, 1e-10) })
        {
            double premium = (1 + loading) / law.Mean;
            double root = Bisect(r => (transform(discount + (premium * r)) - 1 + r) / r, 1e-5, 1);

            CurveSet answer = _solver.GerberShiu(new SparreAndersenModel(premium, law, Exponential(1)), Surplus, discount, options: Honest.Tight);

            Honest.Matches(Surplus.Select(u => (1 - root) * Math.Exp(-root * u)), answer.Curves[0], tolerance, referenceError: tolerance / 20);
        }
    }

    [Fact]
    public void Severity_IdenticalStates_MatchesSnoussiCorollary1()
    {
        ModulatedState state = new(3, 2, Exponential(1 / 0.8));

        CurveSet answer = _solver.Severity(new MarkovModulatedModel([[-1, 1], [2, -2]], [state, state]), Surplus, [1.5], Honest.Tight);

        Assert.All(
            answer.Curves.Where(curve => curve.Name == "deficitExceeds"),
            curve => Honest.Matches(Surplus.Select(u => 2 * 0.8 / 3 * Math.Exp((-1.5 / 0.8) - (((1 / 0.8) - (2.0 / 3)) * u))), curve));
        Honest.Matches(Surplus.Select(_ => 0.8), answer.Curves.First(curve => curve.Name == "meanDeficit"));
    }

    // Two exponentials in u, at the negative roots of the paper's cubic (12), with the coefficients of (13) and (14).
    [Fact]
    public void Severity_TwoStatesWithExponentialClaims_MatchesSnoussiTheorem2()
    {
        const double C = 2, Y = 0.7;
        double[] leave = [0.25, 0.75], rate = [1, 2], mean = [1, 1 / 0.6];
        double Own(int i, double k) => (C * k) - rate[i] - leave[i] + (rate[i] / (1 + (mean[i] * k)));
        double Cubic(double k) => ((Own(0, k) * Own(1, k)) - (leave[0] * leave[1])) * (1 + (mean[0] * k)) * (1 + (mean[1] * k)) / k;
        double[] roots = [Bisect(Cubic, -0.99, -0.3), Bisect(Cubic, -0.3, -0.01)];
        double[] ratio = [.. roots.Select(k => -Own(0, k) / leave[0])];
        var system = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix.Create(2, 2, (i, j) => (i == 0 ? 1 : ratio[j]) / (1 + (mean[i] * roots[j])));
        var weights = system.Solve(MathNet.Numerics.LinearAlgebra.Double.DenseVector.Create(2, i => Math.Exp(-Y / mean[i])));
        var model = new MarkovModulatedModel([[-0.25, 0.25], [0.75, -0.75]], [new(C, 1, Exponential(1)), new(C, 2, Exponential(0.6))]);

        CurveSet answer = _solver.Severity(model, Surplus, [Y], Honest.Tight);

        for (int state = 0; state < 2; state++)
        {
            Honest.Matches(
                Surplus.Select(u => roots.Select((k, j) => weights[j] * (state == 0 ? 1 : ratio[j]) * Math.Exp(k * u)).Sum()),
                answer.Curves.Single(curve => curve.Name == "deficitExceeds" && curve.State == state),
                referenceError: 1e-12);
        }
    }

    // Form (1) of Albrecher, Boxma and Ivanovs: two exponentials, at the roots of the equation in their Example 3.1.
    [Fact]
    public void RuinProbability_OneThreshold_MatchesExample31()
    {
        const double C = 1.5, Early = 2, Late = 0.6;
        double Equation(double t) => ((t - Late) * (1 + (t * C) - (Early * C))) + ((Late - Early) * Math.Exp(-(1 + (t * C))));
        double[] roots = [Bisect(Equation, 0.01, 0.6), Bisect(Equation, 0.6, 2)];

        // Each claim rate μ gives one condition on the coefficients: Σ cⱼ·μ/(μ − θⱼ) = 1.
        var system = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix.Create(2, 2, (i, j) => 1 / (1 - (roots[j] / (i == 0 ? Early : Late))));
        var weights = system.Solve(MathNet.Numerics.LinearAlgebra.Double.DenseVector.Create(2, 1));

        CurveSet answer = _solver.RuinProbability(new DependentSparreAndersenModel(C, Exponential(1), [1], [Exponential(Early), Exponential(Late)]), Surplus, Honest.Tight);

        Honest.Matches(Surplus.Select(u => roots.Select((root, j) => weights[j] * Math.Exp(-root * u)).Sum()), answer.Curves[0], referenceError: 1e-12);
        Honest.Matches(answer.Curves[1].Values.Zip(answer.Curves[2].Values, (early, late) => early + late), answer.Curves[0]);
    }

    // From u = 0 the surplus before ruin and the deficit have the joint density (λ/c)·f(x + y).
    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 2)]
    [InlineData(3, 0)]
    public void GerberShiu_NoCapital_MatchesDufresneAndGerber(int a, int b)
    {
        Distribution claim = PhaseType([0.6, 0.3, 0.1], [[-4, 3.5, 0], [0, -5, 4], [2, 0, -3]]);

        CurveSet answer = _solver.GerberShiu(new CramerLundbergModel(2.5, 1.2, claim), [0], 0, new Penalty(a, b), Honest.Tight);

        Honest.Matches([1.2 / 2.5 * claim.Moment(a + b + 1) * SpecialFunctions.Beta(a + 1, b + 1)], answer.Curves[0]);
    }

    // Dufresne and Gerber (1991): two exponentials, with ψ(0) = 1 and all of that by oscillation.
    [Theory]
    [InlineData(0.8)]
    [InlineData(1e-3)]
    public void RuinProbability_DiffusionAndExponentialClaims_SplitsByCause(double volatility)
    {
        double d = volatility * volatility / 2, sum = 1 + (1.3 / d), fast = (sum + Math.Sqrt((sum * sum) - (4 * 0.3 / d))) / 2, slow = 0.3 / d / fast;
        double Oscillation(double u) => (((1 - slow) * Math.Exp(-slow * u)) + ((fast - 1) * Math.Exp(-fast * u))) / (fast - slow);
        double ByClaim(double u) => (Math.Exp(-slow * u) - Math.Exp(-fast * u)) / (d * (fast - slow));

        CurveSet answer = _solver.RuinProbability(new CramerLundbergModel(1.3, 1, Exponential(1), volatility), Surplus, Honest.Tight);

        Honest.Matches(Surplus.Select(u => Oscillation(u) + ByClaim(u)), answer.Curves[0]);
        Honest.Matches(Surplus.Select(Oscillation), answer.Curves.Single(curve => curve.Name == "ruinByOscillation"));
        Honest.Matches(Surplus.Select(ByClaim), answer.Curves.Single(curve => curve.Name == "ruinByClaim"));
    }

    // With a payment L on every exponential claim, ψ = (1 − R)e^(−Ru) where λ(e^(−RL)/(1 − R) − 1) = cR.
    [Theory]
    [InlineData(1.0, 1e-10)]
    [InlineData(0.401, 1e-8)]
    public void RuinProbability_PaymentWithEachClaim_IsOneExponential(double premium, double tolerance)
    {
        double root = Bisect(r => (((Math.Exp(-0.6 * r) / (1 - r)) - 1) / r) - premium, 1e-5, 0.99);

        CurveSet answer = _solver.RuinProbability(new CatBondModel([new(premium, Exponential(1))], [[1]], [[0]], [[0.6]]), Surplus, Honest.Tight);

        Honest.Matches(Surplus.Select(u => (1 - root) * Math.Exp(-root * u)), answer.Curves[0], tolerance, tolerance / 20);
    }

    private static double Bisect(Func<double, double> equation, double low, double high)
    {
        Assert.True(equation(low) * equation(high) < 0);
        for (int i = 0; i < 80; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = equation(middle) * equation(low) > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static double Trapezoid(Func<double, double> integrand)
    {
        Numerics.CompensatedSum sum = default;
        for (int i = -640; i <= 400; i++)
        {
            sum.Add(integrand(i / 16.0) / 16);
        }

        return sum.Value;
    }
}
