using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Paths under constant premiums. The loss does not depend on the initial height, so one path serves all heights.</summary>
internal class LossWalker : Walker
{
    /// <summary>The events after which a path may take the shortcut.</summary>
    protected const int LongPath = 2048;

    // The share of a shortened path's weight that is counted as error.
    private const double ShortcutDoubt = 2e-4;

    private readonly Band _band;
    private readonly Tilt.Zone _zone;
    private readonly double[] _premium;
    private readonly double _volatility;
    private readonly double _depth;

    public LossWalker(Cohort cohort, Band band)
        : base(cohort, band.From, band.To, height => band.Tilt.LogScale(height, cohort.States), band.IsTilted ? 2 * LongPath : 400)
    {
        RiskProcess process = cohort.Problem.Process;
        (_band, _zone, _premium, _volatility) = (band, band.Tilt.At(0), process.Layers[0].Premium, process.Volatility);
        End = Scales.End(cohort.Problem.Horizon);
        _depth = band.IsTilted && cohort.Problem.Horizon is null ? ForgettingDepth(process, _zone.Alpha) : double.PositiveInfinity;
    }

    public override double DeficitDecay => _zone.IsCapped ? 0 : _zone.Alpha;

    /// <summary>The last time that counts.</summary>
    protected double End { get; }

    protected override void Finish(ref Walk walk, Tally tally)
    {
        EventLaw events = _zone.Events, law = walk.Events == 0 ? _zone.Opening ?? events : events;
        for (bool shortened = false; ; law = events)
        {
            if (walk.Events % ReviewPeriod == 0 && walk.Events > 0 && !Review(ref walk, _band.LogRisk(Heights[walk.Next] - walk.Loss, walk.State, walk.Time), tally))
            {
                return;
            }

            shortened |= walk.Events >= LongPath && Shorten(ref walk);
            PathEvent next = law.Draw(walk.State, ref walk.Random);
            if (_volatility == 0)
            {
                walk.Loss -= _premium[walk.State] * next.Wait;
            }
            else if (!Diffuse(ref walk, Math.Min(next.Wait, End - walk.Time), shortened, tally))
            {
                return;
            }

            double before = walk.Loss;
            (walk.Time, walk.Loss, walk.State) = (walk.Time + next.Wait, before + next.Loss, next.To);
            walk.LogWeight += next.LogWeight;
            walk.Events++;
            if (walk.Time > End || double.IsInfinity(walk.Time))
            {
                return;
            }

            if (walk.Loss > Threshold(walk) && shortened)
            {
                CrossAll(walk, Weight(walk, walk.Next), (Heights[walk.Next] - before, next.Class), tally);
                return;
            }

            if (walk.Loss > Threshold(walk) && !Cross(ref walk, before, next.Class, tally))
            {
                return;
            }
        }
    }

    /// <summary>The distance over which a path forgets where it began: the way in which it passes a level further off has its limit law.</summary>
    private static double ForgettingDepth(RiskProcess process, double alpha)
    {
        Arrivals arrivals = process.Arrivals;
        Distribution[] laws = [.. arrivals.ClaimLaws.Distinct().SelectMany(law => law.Components, (_, part) => part.Law)];
        if (arrivals is RenewalArrivals { Wait.IsSmooth: false } && !laws.All(law => law is DensityLaw))
        {
            // The losses may lie on a lattice, which a path never forgets.
            return double.PositiveInfinity;
        }

        double claims = laws.Max(law => double.IsFinite(law.Maximum) ? law.Maximum / 2 : Math.Max(law.Mean, 1 / (law.DecayRate - alpha)));
        double speed = Math.Max(process.Layers[0].Premium.Max(), arrivals.StateCount > 1 ? arrivals.RateByState(law => law.Mean).Max() : 0);
        return (20 * claims) + (10 * process.Volatility * process.Volatility / speed) + (arrivals is MarkovArrivals markov ? 10 * speed * MixingTime(markov) : 0);
    }

    // The longest mean time to reach the most common state.
    private static double MixingTime(MarkovArrivals arrivals)
    {
        int m = arrivals.StateCount, home = Array.IndexOf(arrivals.Stationary, arrivals.Stationary.Max());
        var rates = new Matrix(m, m);
        rates[home, home] = 1;
        foreach (Transition move in arrivals.Transitions.Where(move => move.From != home && move.From != move.To))
        {
            rates[move.From, move.From] += move.Rate;
            rates[move.From, move.To] -= move.Rate;
        }

        return new Lu(rates).Solve([.. Enumerable.Range(0, m).Select(state => state == home ? 0.0 : 1)]).Max();
    }

    // At a small loading a tilted path wanders for very long before its certain ruin. Without a horizon its weight depends only on
    // how it passes the level, so the wandering further off than the forgetting depth is skipped.
    private bool Shorten(ref Walk walk)
    {
        double skipped = Heights[walk.Next] - walk.Loss - _depth;
        if (skipped > 0)
        {
            walk.Loss += skipped;
            walk.LogWeight -= _zone.Alpha * skipped;
        }

        return skipped > 0;
    }

    // A passage with the limit law serves every height that is left.
    private void CrossAll(in Walk walk, double weight, (double Height, int Class)? claim, Tally tally)
    {
        Doubt(walk, ShortcutDoubt * weight, tally);
        for (int index = walk.Next; index < Heights.Length; index++)
        {
            if (claim is var (height, claimClass))
            {
                tally.Claim(index, weight, height, walk.Loss - Heights[walk.Next], claimClass);
            }
            else
            {
                tally.Oscillation(index, weight);
            }
        }
    }

    // Moves the loss through a wait, and counts ruin by oscillation on the way. Returns whether any height is left.
    private bool Diffuse(ref Walk walk, double span, bool shortened, Tally tally)
    {
        double alpha = _zone.Alpha, pull = alpha * _volatility * _volatility, ageing = alpha * ((pull / 2) - _premium[0]);
        var bridge = BrownianBridge.Draw(pull - _premium[0], _volatility, span, ref walk.Random);

        // The times of crossing have a stream of their own, so that the path does not depend on which heights are asked.
        RandomStream clock = walk.Loss + bridge.Peak > Heights[walk.Next] ? new RandomStream(walk.Random.A, 0) : default;
        while (walk.Loss + bridge.Peak > Heights[walk.Next])
        {
            double level = Heights[walk.Next] - walk.Loss, time = bridge.TimeAt(level, clock.Normal(), clock.Uniform());
            double weight = Weight(walk, walk.Next, ((_zone.Events.Growth(0) + ageing) * time) - (alpha * level));
            if (shortened)
            {
                CrossAll(walk, weight, null, tally);
                return false;
            }

            tally.Oscillation(walk.Next, weight);
            if (++walk.Next == Heights.Length)
            {
                return false;
            }
        }

        walk.Loss += bridge.Rise;
        walk.LogWeight += (ageing * span) - (alpha * bridge.Rise);
        return true;
    }
}
