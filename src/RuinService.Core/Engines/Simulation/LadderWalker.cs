using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Eventual ruin in the classical model, stepping from one record loss to the next. It needs no exponential moment.</summary>
/// <remarks>
/// A ladder height y, cut from a claim X, has the defective law (λ/c)·dy·dF(X) on y &lt; X. It is tilted by e^(α·min(y, b)), with b the
/// top height and α such that the law is proper. Ruin is then certain and its weight is below e^(−αu). Near b that is within a
/// small factor of ψ(u), whether one large claim causes ruin or many small ones; the Asmussen-Kroese estimator covers only the
/// first case, and no payoff but ruin itself. With volatility an exponential ladder height, passed by creeping, comes before each claim's.
/// </remarks>
internal sealed class LadderWalker : Walker
{
    // A band's bound may be this much worse, in the logarithm, than that of the tilt made for one of its heights.
    private const double Slack = 1.5;

    private readonly Sampler _claims;
    private readonly double _alpha;
    private readonly double _limit;
    private readonly double _logMass;

    // The rate of the creeping ladder heights; infinite without volatility.
    private readonly double _creep;

    private LadderWalker(Cohort cohort, int from, int to, Root root)
        : base(cohort, from, to, height => -root.Alpha * height, 1024)
    {
        RiskProcess process = cohort.Problem.Process;
        var (rate, law) = Stream(process);
        double premium = process.Layers[0].Premium[0];
        (_alpha, _limit, _creep) = (root.Alpha, root.Limit, 2 * premium / (process.Volatility * process.Volatility));
        Sampler table = Sampler.Capped(law, x => LogLength(x, _alpha, _limit), _alpha, _limit, cohort.Cancellation);

        // A power tail that is barely integrable has a part of its mean beyond what a table can hold.
        _claims = law.TailIndex < 2 && root.Mass > table.Mass ? Sampler.Mix((1, table), (root.Mass - table.Mass, Sampler.Fixed(1e100 * _limit))) : table;
        _logMass = Math.Log(rate * _claims.Mass / premium);
    }

    /// <summary>Rational claims are left to the walk in time, and so are light ones that need very many steps, since it has a shortcut.</summary>
    public static bool Suits(Problem problem) =>
        problem is { Horizon: null, Discount: 0, Process: { HasConstantPremium: true, Arrivals: MarkovArrivals { Transitions: [{ Payment: 0, Claim: { IsRational: false } law }] }, Drift: > 0 } }
        && (law.DecayRate == 0 || problem.Heights[^1] < 2000 * Math.Max(law.Mean, double.IsFinite(law.Maximum) ? law.Maximum : 0));

    /// <summary>Walkers for all the heights whose ruin does not underflow, from the top down.</summary>
    public static IEnumerable<Func<Walker>> Plan(Cohort cohort)
    {
        double[] heights = cohort.Problem.Heights;
        Dictionary<int, Root> known = [];
        Root RootAt(int index) => known.TryGetValue(index, out Root root) ? root : known[index] = Solve(cohort, heights[index]);

        int to = heights.Length;
        for (int low = 0, probe = to - 1; low < to; probe = (low + to) / 2)
        {
            (low, to) = double.IsNaN(RootAt(probe).Alpha) ? (low, probe) : (probe + 1, to);
        }

        while (to > 0)
        {
            Root root = RootAt(to - 1);
            int from = to - 1, end = to;
            for (double reach = Slack / root.Alpha; from > 0; reach *= 2)
            {
                int lower = Flow.IndexAt(heights, root.Limit - reach);
                lower += heights[lower] < root.Limit - reach ? 1 : 0;
                if (lower < from && (RootAt(lower).Alpha - root.Alpha) * heights[lower] > Slack)
                {
                    break;
                }

                // Near 0 any bound is about 1, which says nothing of the heights in between.
                if (lower < from && 2 * heights[lower] < heights[from] && root.Alpha * heights[from] > 2 * Slack)
                {
                    break;
                }

                from = Math.Min(from, lower);
            }

            yield return () => new LadderWalker(cohort, from, end, root);
            to = from;
        }
    }

    protected override void Finish(ref Walk walk, Tally tally)
    {
        while (double.IsPositiveInfinity(_creep) || Creep(ref walk, tally))
        {
            double claim = _claims.Draw(ref walk.Random), step = Step(claim, ref walk.Random);
            walk.Loss += step;
            walk.LogWeight += _logMass - (_alpha * Math.Min(step, _limit));
            if (walk.Loss > Threshold(walk) && !Cross(ref walk, walk.Loss - claim, 0, tally))
            {
                return;
            }

            if (++walk.Events % ReviewPeriod == 0 && !Review(ref walk, -_alpha * (Heights[walk.Next] - walk.Loss), tally))
            {
                return;
            }
        }
    }

    private static (double Rate, Distribution Law) Stream(RiskProcess process) => ((MarkovArrivals)process.Arrivals).Transitions.Select(move => (move.Rate, move.Claim!)).Single();

    // ln ∫ e^(α·min(y, limit)) dy over y from 0 to the claim.
    private static double LogLength(double claim, double alpha, double limit)
    {
        double tilted = Math.Min(claim, limit);
        return (alpha * tilted) + Math.Log(claim - tilted - (Scalars.ExpMinusOne(-alpha * tilted) / alpha));
    }

    // α is not a number where the bound would underflow.
    private static Root Solve(Cohort cohort, double height)
    {
        RiskProcess process = cohort.Problem.Process;
        var (rate, law) = Stream(process);
        double premium = process.Layers[0].Premium[0], limit = Math.Max(height, process.ClaimSize()), beyond = law.StopLoss(limit);
        Distribution capped = Twist.Capped(law, limit);

        double Mass(double alpha) => (capped.MgfExcess(alpha) / alpha) + (beyond * Math.Exp(alpha * limit));
        double Excess(double alpha)
        {
            cohort.Cancellation.ThrowIfCancellationRequested();
            return Math.Min(Math.Log(((rate * Mass(alpha)) + (alpha * process.Volatility * process.Volatility / 2)) / premium), 1e3);
        }

        double high = Scales.Underflow / limit, atHigh = Excess(high), atZero = Scalars.LogOnePlus(-process.Drift / premium);
        double alpha = atHigh > 0 ? Roots.Bracketed(Excess, high * 1e-30, Math.Max(atZero, -1e3), high, atHigh, 1e-12) : double.NaN;
        return new Root(alpha, limit, Mass(alpha));
    }

    // The ladder height that a claim leaves.
    private double Step(double claim, ref RandomStream random)
    {
        // Under a slight tilt, the case of long paths, a uniform draw is nearly always accepted and costs no logarithm.
        if (claim < _limit && _alpha * claim < 0.1 && random.Uniform() * claim is var guess
            && random.Uniform() is var level && (level <= 1 - (_alpha * (claim - guess)) || level <= Math.Exp(_alpha * (guess - claim))))
        {
            return guess;
        }

        double tilted = Math.Min(claim, _limit), flat = claim - tilted, curved = -Scalars.ExpMinusOne(-_alpha * tilted) / _alpha;
        double place = random.Uniform() * (flat + curved);
        return place < flat ? _limit + place : Math.Max(0, tilted + (Scalars.LogOnePlus(-_alpha * (place - flat)) / _alpha));
    }

    // Returns whether any height is left.
    private bool Creep(ref Walk walk, Tally tally)
    {
        double step = walk.Random.Exponential() / (_creep - _alpha);
        for (; walk.Next < Heights.Length && walk.Loss + step > Heights[walk.Next]; walk.Next++)
        {
            tally.Oscillation(walk.Next, Weight(walk, walk.Next, -_alpha * (Heights[walk.Next] - walk.Loss)));
        }

        walk.Loss += step;
        walk.LogWeight -= Scalars.LogOnePlus(-_alpha / _creep) + (_alpha * step);
        return walk.Next < Heights.Length;
    }

    /// <summary>A tilt α up to a limit b, and the mean tilted length of a claim.</summary>
    private readonly record struct Root(double Alpha, double Limit, double Mass);
}
