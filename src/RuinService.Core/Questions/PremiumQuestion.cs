using RuinService.Core.Engines;
using RuinService.Core.Models;
using RuinService.Core.Processes;
using RuinService.Core.Questions.Targets;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>The least factor on every premium rate that meets a target. Each factor tried is one solve, which all surplus values and states learn from.</summary>
internal sealed class PremiumQuestion : TargetSearch
{
    private const int GoalsAtOnce = 2048;

    // The search runs over the factor's excess above this.
    private readonly double _least;
    private readonly double _breakEven;
    private readonly RiskProcess _process;
    private readonly double[] _asked;
    private readonly double[] _surplus;

    private PremiumQuestion(Inquiry inquiry, IReadOnlyList<double> surplus)
        : base(inquiry)
    {
        RiskModel model = inquiry.Model;
        double[] cost = Lowering.Cost(model, inquiry.Options.Reinsurance);
        if (model.Tariffs.Any(tariff => tariff.Premium.Any(premium => premium < 0)))
        {
            throw new UnanswerableException("A layer has a negative premium rate, so a larger factor need not make ruin less likely. Sweep the premium rates instead.");
        }

        // The treaty may leave no premium at a factor of 1, and the question is then how much more is needed.
        _least = LeastWorkable(model, cost);
        double factor = _least < 1 ? 1 : 2 * _least, gross = model.Arrivals.Stationary.Zip(model.Tariffs[^1].Premium, (share, premium) => share * premium).Sum();
        _process = _least < 1 ? inquiry.Process : Lower(factor);
        _asked = new SurplusAxis(surplus, _process, allowRuined: false).Values;
        _surplus = [.. _asked.Distinct().Order()];
        _breakEven = (model.Arrivals.Stationary.Zip(cost, (share, price) => share * price).Sum() + _process.Arrivals.Outgo - _process.Arrivals.PaymentRate) / gross;
        if (inquiry.Options.Horizon is null && !_process.EarnsInterest)
        {
            _least = double.IsFinite(_breakEven)
                ? Math.Max(_least, _breakEven)
                : throw new UnanswerableException($"No premium meets a target. {PayoffCurves.WhyCertain(_process)} Cede the large claims, or ask with a horizon.");
        }

        if (_process.Volatility > 0 && _surplus[0] == 0)
        {
            throw new UnanswerableException("No premium meets a target from a surplus of 0: with volatility, ruin there is immediate. Start from a surplus above 0.");
        }
    }

    protected override int MostRounds => 3000;

    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus, double target)
    {
        Probability(target, nameof(target));
        return new PremiumQuestion(inquiry, surplus).Answer(target);
    }

    // One goal at a time, from the middle, so that each solve is of use to the most others.
    protected override IEnumerable<double> NextPoints(Goal[] open) => (Array.Find(open, goal => goal.IsUnderWay) ?? open[open.Length / 2]).Propose().Take(1);

    protected override Estimates Sample(int[] curves, double[] points, Accuracy accuracy)
    {
        int starts = Inquiry.Starts.Count;
        var table = new Estimates([.. curves.Select(_ => new double[points.Length])], [.. curves.Select(_ => new double[points.Length])], "");
        for (int i = 0; i < points.Length; i++)
        {
            RiskProcess process = Lower(_least + points[i]);
            var axis = new SurplusAxis(Array.ConvertAll(curves, curve => _surplus[curve / starts]), process, allowRuined: true);
            Estimates found = Solve(process, axis.Heights, Inquiry.Starts, accuracy);
            for (int start = 0; start < starts; start++)
            {
                double[] values = axis.Spread(found.Values[start], 1), errors = axis.Spread(found.Errors[start], 0);
                foreach (int row in Enumerable.Range(0, curves.Length).Where(row => curves[row] % starts == start))
                {
                    (table.Values[row][i], table.Errors[row][i]) = (values[row], errors[row]);
                }
            }
        }

        return table;
    }

    protected override string WhyOutOfReach(Goal goal) => Invariant(
        $"No factor on the premium up to {_least + goal.X:G3} brings the ruin probability from a surplus of {_surplus[goal.Curve / Inquiry.Starts.Count]} down to {goal.Target}. Raise the surplus or the target.");

    // Below this factor the surplus could not rise at the bottom of some layer, or absolute ruin would lie above the lowest one.
    private static double LeastWorkable(RiskModel model, double[] cost)
    {
        double least = 0;
        for (int i = 0; i < model.Tariffs.Count; i++)
        {
            Tariff tariff = model.Tariffs[i];
            double level = i > 0 ? tariff.From : !model.HasAbsoluteRuin ? 0 : model.Tariffs.Count > 1 ? model.Tariffs[1].From : double.PositiveInfinity;
            foreach (var (premium, price) in tariff.Premium.Zip(cost).Where(state => state.First > 0))
            {
                least = Math.Max(least, (price - (tariff.Interest * (level - tariff.InterestBase))) / premium);
            }
        }

        return least;
    }

    private RiskProcess Lower(double factor) => Inquiry.Model.Lower(Inquiry.Options.Reinsurance, factor);

    private CurveSet Answer(double target)
    {
        int starts = Inquiry.Starts.Count;
        double typical = Math.Max(_least, _breakEven is > 0 and < double.PositiveInfinity ? _breakEven : 1);

        // Ruin is certain at break-even, so the answer lies above it however near. The other limits are approached only as far as they can be solved.
        double floor = (_least == _breakEven ? 1e-13 : 1e-7) * typical;

        // A kink comes where the premium up to the horizon just pays for some claims of fixed size.
        bool isRough = Inquiry.Options.Horizon is not null && !_process.Arrivals.ClaimLaws.All(law => law.IsSmooth);
        var axis = new SearchAxis(typical / 4, floor, 1e30 * typical, excess => Inquiry.Accuracy.Allowed(_least + excess), isRough ? 0.5 : 0);

        // The premium as given comes first if it is plausible, since its factorisation may be cached.
        double first = 1 - _least is var given && given > 0.02 * typical && given < 3 * typical ? given : typical / 2;
        Goal[] goals = [.. Enumerable.Range(0, _surplus.Length * starts).Select(curve => (curve, target)).Chunk(GoalsAtOnce).SelectMany(batch => Find(batch, axis, [first]))];
        Array.ForEach(goals, RequireEvidence);
        var curves = Enumerable.Range(0, starts).Select(start =>
        {
            Goal[] row = Array.ConvertAll(_asked, u => goals[(Array.BinarySearch(_surplus, u) * starts) + start]);
            return Inquiry.ForStart(start, new Curve(
                "premiumFactor", Array.ConvertAll(row, goal => _least + goal.X), Array.ConvertAll(row, goal => goal.Error + (_least == 0 ? 0 : goal.X == 0 ? floor : 1e-15 * _least))));
        });
        return goals.Any(goal => goal.X == 0)
            ? Judge("surplus", _asked, curves, Invariant($"A premiumFactor of {_least:G6} is the lower limit of what the model allows: every factor above it meets the target."))
            : Judge("surplus", _asked, curves);
    }
}
