using RuinService.Core.Distributions;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Core.Tests.Simulation;

/// <summary>A random question on a random model, in random units of money and time. The seed sets the family and the kind of law in turn.</summary>
internal sealed class RandomQuestion
{
    public const int Families = 7;

    private readonly Random _random;
    private readonly List<string> _notes = [];
    private readonly int _lawKind;
    private readonly double _money;
    private readonly double _time;
    private readonly RiskModel _model;
    private readonly SolveOptions _options;
    private readonly Func<RuinSolver, SolveOptions, CancellationToken, CurveSet> _ask;

    public RandomQuestion(int seed)
    {
        _random = new Random(seed);
        (_lawKind, _money, _time) = (seed / Families % 3, Math.Pow(10, _random.Next(-3, 7)), Math.Pow(10, _random.Next(-2, 3)));
        _model = Model(seed % Families);
        Reinsurance treaty = _random.Next(8) switch
        {
            0 => Note("quota share", Reinsurance.QuotaShare(Between(0.5, 1), 0.1)),
            1 => Note("excess of loss", Reinsurance.ExcessOfLoss(Between(2, 6) * _money, 0.1)),
            _ => null,
        };
        double? horizon = _random.Next(2) == 0 ? Note("horizon", Between(0.2, 30) * _time) : null;
        _options = new SolveOptions { Horizon = horizon, Reinsurance = treaty, Seed = seed, Tolerance = 1e-4, AbsoluteTolerance = 1e-9 };
        double level = _model.Lower(treaty).RuinLevel;
        double[] surplus = [level / 2, Between(0.3, 3) * _money, Between(5, 40) * _money];
        _ask = Question(surplus);
    }

    public CurveSet Ask(RuinSolver solver, SolveMethod method, long paths, CancellationToken cancellation = default) =>
        _ask(solver, _options with { Method = method, Paths = paths }, cancellation);

    public override string ToString() => $"{_model.GetType().Name}: {string.Join(", ", _notes.Distinct())}";

    private Func<RuinSolver, SolveOptions, CancellationToken, CurveSet> Question(double[] surplus)
    {
        double[] deficits = [Between(0.1, 2) * _money];
        double discount = _random.Next(3) == 0 ? 0 : Between(0.01, 0.5) / _time;
        var penalty = new Penalty(_random.Next(2), _random.Next(2), _random.Next(2) * Between(0.1, 1) / _money, _random.Next(2) * Between(0.1, 1) / _money);
        return _random.Next(3) switch
        {
            0 => (solver, options, cancellation) => solver.RuinProbability(_model, surplus, options, cancellation),
            1 => Note<Func<RuinSolver, SolveOptions, CancellationToken, CurveSet>>("severity", (solver, options, cancellation) => solver.Severity(_model, surplus, deficits, options, cancellation)),
            _ => Note<Func<RuinSolver, SolveOptions, CancellationToken, CurveSet>>(
                $"discount {discount}, {penalty}", (solver, options, cancellation) => solver.GerberShiu(_model, surplus, discount, penalty, options, cancellation)),
        };
    }

    // Claims are about one unit of money, and come about once in a unit of time.
    private RiskModel Model(int family)
    {
        int m = _random.Next(2, 4);
        return family switch
        {
            0 => new CramerLundbergModel(Premium(), Rate(), Claim(), _random.Next(2) == 0 ? Note("volatility", Between(0.3, 2) * _money / Math.Sqrt(_time)) : null),
            1 => new SparreAndersenModel(Premium(), Wait(), Claim()),
            2 => new MarkovModulatedModel(Balanced(Table(m, (i, j) => i == j ? 0 : Between(0.1, 2) / _time), null), [.. Each(m, () => new ModulatedState(Premium(), Between(0.3, 1.6) / _time, Claim()))]),
            3 => new DependentSparreAndersenModel(Premium(), Wait(), [.. Enumerable.Range(1, m - 1).Select(i => i * Between(0.55, 0.8) * _time)], Each(m, Claim)),
            4 => new CatBondModel(
                Each(m, () => new CatBondState(Premium(), Claim())), Table(m, (_, _) => Rate() / m), Table(m, (i, j) => i == j ? 0 : Rate() / 3),
                Table(m, (_, _) => _random.Next(2) * Between(0.1, 1) * _money), Table(m, (i, j) => i == j ? 0 : _random.Next(2) * Between(0.1, 1) * _money)),
            5 => Layered(_random.Next(1, 4), m),
            _ => new BorrowInvestModel(Premium(), Rate(), Claim(), Between(0.1, 2) / _time, _random.Next(2) * Between(0.03, 0.3) / _time, _random.Next(2) * Between(1, 5) * _money),
        };
    }

    private MultiLayerModel Layered(int count, int states)
    {
        RuinKind ruin = _random.Next(2) == 0 ? RuinKind.Ordinary : Note("absolute", RuinKind.Absolute);
        double[][] d1 = Table(states, (_, _) => Between(0.1, 1.8) / _time / states);
        ClaimArrivals arrivals = _random.Next(3) switch
        {
            0 => ClaimArrivals.Poisson(Rate(), Claim()),
            1 => ClaimArrivals.Renewal(Wait(), Claim()),
            _ => Note("Markov arrivals", ClaimArrivals.Markov(Balanced(Table(states, (i, j) => i == j ? 0 : Rate() / 3), d1), d1, Each(states, () => Each(states, Claim)))),
        };
        PremiumLayer Layer(int i) => new(Premium(), (i == 0 && ruin == RuinKind.Absolute ? 1 : _random.Next(2)) * Between(0.05, 0.6) / _time);
        return new MultiLayerModel(ruin, [.. Enumerable.Range(1, count - 1).Select(i => i * Between(2.1, 4) * _money)], [.. Enumerable.Range(0, count).Select(Layer)], arrivals);
    }

    private Distribution Claim() => Law("claim", _random.Next(4) == 0 ? 0 : _lawKind, Between(0.7, 1.1) * _money);

    private Distribution Wait() => Law("wait", Math.Max(0, _random.Next(-1, 3)), _time);

    // Rational, smooth, or with atoms or kinks.
    private Distribution Law(string role, int kind, double mean)
    {
        double shape = Between(1.3, 3), tail = Between(5.2, 8), sdlog = Between(0.4, 1);
        Distribution law = ((5 * kind) + _random.Next(5)) switch
        {
            0 => Distribution.Exponential(1),
            1 => Distribution.Gamma(_random.Next(2, 8), 1),
            2 => Distribution.Mixture([(0.8, Distribution.Exponential(shape)), (0.2, Distribution.Hypoexponential([1, shape]))]),
            3 => Distribution.PhaseType([0.6, 0.4], [[-3, shape], [0.5, -1]]),
            4 => Distribution.MatrixExponential([1 + (shape * shape)], [1, 3, 3 + (shape * shape), 1 + (shape * shape)]),
            5 => Distribution.Gamma(shape - 1, 1),
            6 => Distribution.Lognormal(0, sdlog),
            7 => Distribution.Weibull(shape - 0.7, 1),
            8 => Distribution.Lomax(tail, 1),
            9 => Distribution.Mixture([(0.7, Distribution.Gamma(shape, shape)), (0.3, Distribution.Lognormal(0, sdlog))]),
            10 => Distribution.Deterministic(1),
            11 => Distribution.Uniform(_random.Next(2), shape),
            12 => Distribution.ParetoTypeOne(tail, 1),
            13 => Distribution.Empirical(Each(_random.Next(2, 30), () => Between(0.1, 5))),
            _ => Distribution.Mixture([(0.5, Distribution.Deterministic(shape)), (0.5, Distribution.Exponential(1))]),
        };
        return Note($"{role} {law.GetType().Name}", law.Scaled(mean / law.Mean));
    }

    private double Premium() => Between(1.3, 2.2) * _money / _time;

    private double Rate() => Between(0.8, 1.1) / _time;

    private double Between(double low, double high) => low * Math.Pow(high / low, _random.NextDouble());

    private T Note<T>(string note, T value)
    {
        _notes.Add(note);
        return value;
    }

    private static T[] Each<T>(int count, Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];

    private static double[][] Table(int order, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, order).Select(i => Enumerable.Range(0, order).Select(j => entry(i, j)).ToArray())];

    private static double[][] Balanced(double[][] rates, double[][] others) => Table(rates.Length, (i, j) => i == j ? -rates[i].Sum() - (others?[i].Sum() ?? 0) : rates[i][j]);
}
