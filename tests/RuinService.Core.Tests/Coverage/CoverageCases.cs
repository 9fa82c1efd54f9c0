using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Coverage;

/// <summary>A model and a question for each label in the table of docs/coverage.md.</summary>
internal static class CoverageCases
{
    private static readonly double[] Surplus = [1];
    private static readonly SolveOptions Quick = new() { Tolerance = 1e-2, AbsoluteTolerance = 1e-3, Paths = 200, Seed = 1, ByState = false };

    /// <summary>Every law of the class, with a mean near 1. The quickest to solve comes first.</summary>
    public static Distribution[] Laws(string kind) => kind switch
    {
        "rational" =>
        [
            Distribution.Exponential(1),
            Distribution.Gamma(2, 2),
            Distribution.Hypoexponential([1.5, 3]),
            Distribution.PhaseType([0.5, 0.5], [[-2, 1], [0.5, -1.5]]),
            Distribution.MatrixExponential([2], [1, 3, 2]).Scaled(0.7),
            Distribution.Mixture([(0.5, Distribution.Exponential(2)), (0.5, Distribution.Gamma(3, 2))]),
        ],
        "smooth" =>
        [
            Distribution.Lomax(4.5, 3.5),
            Distribution.Gamma(2.5, 2.5),
            Distribution.Lognormal(-0.5, 1),
            Distribution.Weibull(2, 1),
            Distribution.Mixture([(0.5, Distribution.Exponential(1)), (0.5, Distribution.Lomax(4.5, 3.5))]),
        ],
        "kinked" =>
        [
            Distribution.Uniform(0, 2),
            Distribution.Empirical([0.5, 0.75, 2]),
            Distribution.Deterministic(1),
            Distribution.ParetoTypeOne(4.5, 0.75),
            Distribution.Mixture([(0.5, Distribution.Exponential(1)), (0.5, Distribution.Deterministic(1))]),
        ],
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "The table names an unknown class of laws."),
    };

    public static RiskModel Model(string family, Distribution claim)
    {
        Distribution rational = Distribution.Gamma(2, 2), smooth = Distribution.Gamma(2.5, 2.5), kinked = Distribution.Uniform(0, 2);
        RiskModel Layered(ClaimArrivals arrivals) => new MultiLayerModel(RuinKind.Ordinary, [2], [new PremiumLayer(2), new PremiumLayer(1.75)], arrivals);
        RiskModel Bond(double payment) => new CatBondModel(
            [new CatBondState(2, claim), new CatBondState(3, claim)], [[1, 0.1], [0.1, 1]], [[0, 0.5], [1, 0]], [[0, payment], [0, 0]]);

        return family switch
        {
            "cramer-lundberg" => new CramerLundbergModel(2, 1, claim),
            "cramer-lundberg, volatility" => new CramerLundbergModel(2, 1, claim, 0.5),
            "sparre-andersen, rational waits" => new SparreAndersenModel(2, rational, claim),
            "sparre-andersen, other waits" => new SparreAndersenModel(2, kinked, claim),
            "markov-modulated" => new MarkovModulatedModel([[-1, 1], [2, -2]], [new ModulatedState(2, 1, claim), new ModulatedState(3, 2, claim)]),
            "dependent-sparre-andersen" => new DependentSparreAndersenModel(2, rational, [1], [claim, Distribution.Exponential(1.5)]),
            "cat-bond" => Bond(1),
            "multi-layer, Poisson" => Layered(ClaimArrivals.Poisson(1, claim)),
            "multi-layer, Markov" => Layered(ClaimArrivals.Markov([[-2, 1], [1, -1.5]], [[1, 0], [0, 0.5]], [[claim, null], [null, claim]])),
            "multi-layer, rational waits" => Layered(ClaimArrivals.Renewal(rational, claim)),
            "multi-layer, smooth waits" => Layered(ClaimArrivals.Renewal(smooth, claim)),
            "multi-layer, kinked waits" => Layered(ClaimArrivals.Renewal(kinked, claim)),
            "borrow-invest" => new BorrowInvestModel(2, 1, claim, 0.5, 0.25, 2),
            _ => throw new ArgumentOutOfRangeException(nameof(family), family, "The table names an unknown family."),
        };
    }

    /// <summary>The questions that a column speaks for.</summary>
    public static Func<RuinSolver, RiskModel, CurveSet>[] Questions(string column) => column switch
    {
        "ruin-probability" => [Ask(column, Quick), Ask("approximations", Quick)],
        "severity" or "gerber-shiu" or "capital" or "premium" => [Ask(column, Quick)],
        "horizon" => Varied(Quick with { Horizon = 0.6 }),
        "quota-share" => Varied(Quick with { Reinsurance = Reinsurance.QuotaShare(0.8, 0.3) }),
        "excess-of-loss" => Varied(Quick with { Reinsurance = Reinsurance.ExcessOfLoss(1.5, 0.3) }),
        _ => throw new ArgumentOutOfRangeException(nameof(column), column, "The table names an unknown question."),
    };

    /// <summary>The method of the answer, or 422 for a refusal that names the way out.</summary>
    public static string Outcome(Func<CurveSet> ask)
    {
        try
        {
            return ask().Method;
        }
        catch (UnanswerableException refusal) when (refusal.Message.Contains("simulation", StringComparison.Ordinal))
        {
            return "422";
        }
    }

    private static Func<RuinSolver, RiskModel, CurveSet>[] Varied(SolveOptions options) =>
        [Ask("ruin-probability", options), Ask("severity", options), Ask("gerber-shiu", options)];

    private static Func<RuinSolver, RiskModel, CurveSet> Ask(string question, SolveOptions options) => (solver, model) => question switch
    {
        "severity" => solver.Severity(model, Surplus, [0.25], options),
        "gerber-shiu" => solver.GerberShiu(model, Surplus, 0.1, new Penalty(DeficitPower: 1, SurplusDecay: 0.1), options),
        "capital" => solver.Capital(model, [0.05], options),
        "premium" => solver.Premium(model, Surplus, 0.2, options),
        "approximations" => solver.Approximations(model, Surplus, options),
        _ => solver.RuinProbability(model, Surplus, options),
    };
}
