using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Chooses a tilt for each height: the one with the least bound on the weights. Neighbours share one where they can.</summary>
internal sealed class TiltPlan
{
    // A shared tilt may have a bound this much worse, in the logarithm, than a height's own best.
    private const double Slack = 1;

    // Untilted paths are longer, so they are chosen only where the tilted weights could exceed e³.
    private const double Handicap = 3;

    // The most caps on heavy claims in one problem, since each needs paths of its own.
    private const int MostCaps = 40;

    private readonly Problem _problem;
    private readonly int _offset;
    private readonly double _limit;
    private readonly List<Tilt> _tilts;
    private readonly Func<double, int, double, double> _untiltedRisk;

    // A plan for some of the heights. Heavy tails have an outlook, and are tilted only under a finite limit.
    private TiltPlan(Problem problem, Range heights, double limit, HeavyOutlook? outlook, CancellationToken cancellation)
    {
        (_problem, _offset, _limit) = (problem with { Heights = problem.Heights[heights] }, heights.Start.Value, limit);
        _tilts = [Tilt.None(_problem, cancellation)];
        if (outlook is null || double.IsFinite(limit))
        {
            _tilts.Add(Tilt.Of(_problem, 0, limit, cancellation));
            AddHurried(cancellation);
        }

        _untiltedRisk = outlook is null ? (height, state, time) => Math.Min(0, _tilts[1].LogBound(height, state, time)) : (height, _, _) => outlook.LogRisk(height);
    }

    /// <summary>Plans that together cover the heights.</summary>
    public static List<TiltPlan> For(Problem problem, CancellationToken cancellation)
    {
        if (!problem.Process.HasHeavyTail())
        {
            return [new TiltPlan(problem, 0.., double.PositiveInfinity, null, cancellation)];
        }

        var outlook = new HeavyOutlook(problem, cancellation);
        List<(Range Heights, double Limit)> caps = Caps(problem, 2.5);
        for (double reach = 5; caps.Count > MostCaps; reach *= 2)
        {
            caps = Caps(problem, reach);
        }

        int plain = caps.Count == 0 ? problem.Heights.Length : caps[^1].Heights.Start.Value;
        return [.. caps.Append((Heights: ..plain, Limit: double.PositiveInfinity)).Select(cap => new TiltPlan(problem, cap.Heights, cap.Limit, outlook, cancellation))];
    }

    /// <summary>Splits the heights into runs that share a tilt, for paths that start in one of some states.</summary>
    public IEnumerable<Band> Bands(int[] states)
    {
        double[] heights = _problem.Heights;
        double[] Regrets(int index)
        {
            double[] bounds = [.. _tilts.Select((tilt, k) => Math.Max(-Scales.Underflow - 1, tilt.LogScale(heights[index], states)) + (k > 0 ? 0 : double.IsFinite(_limit) ? -Slack : Handicap))];
            double best = bounds.Min();
            return Array.ConvertAll(bounds, bound => bound - best);
        }

        for (int from = 0, to; from < heights.Length; from = to)
        {
            double[] worst = Regrets(from);
            for (to = from + 1; to < heights.Length && _problem.Process.HasConstantPremium; to++)
            {
                double[] wider = [.. Regrets(to).Zip(worst, Math.Max)];
                if (wider.Min() > Slack)
                {
                    break;
                }

                worst = wider;
            }

            int chosen = Array.IndexOf(worst, worst.Min());
            yield return new Band(_offset + from, _offset + to, _tilts[chosen], chosen == 0 ? _untiltedRisk : _tilts[chosen].LogBound, chosen > 0);
        }
    }

    // Before a horizon, and without payments, a claim above all that the surplus can reach ruins whatever its size. So a cap there
    // leaves the time of ruin as it is, and gives a heavy tail a Lundberg root. Runs of heights get a cap, from the top down while
    // ruin is rare. The rate α that the cap allows is judged from the tail, and a run is reach/α long.
    private static List<(Range Heights, double Limit)> Caps(Problem problem, double reach)
    {
        RiskProcess process = problem.Process;
        List<(Range, double)> caps = [];
        if (problem.Horizon is not double horizon || process.Arrivals.PaymentRate > 0)
        {
            return caps;
        }

        var flow = new Flow(process);

        // Without volatility the first event is made to come in time.
        double events = Math.Max(process.Arrivals.EventsWithin(horizon), process.Volatility > 0 ? 0 : 1), noise = 6 * process.Volatility * Math.Sqrt(horizon);
        Distribution[] laws = [.. process.Arrivals.ClaimLaws.Distinct()];
        double Rarity(double size) => Math.Min(-Math.Log(laws.Max(law => law.Survival(size)) * events), 700);
        for (int to = problem.Heights.Length, from; to > 0 && caps.Count <= MostCaps; to = from)
        {
            double top = problem.Heights[to - 1], limit = noise + Enumerable.Range(0, process.Arrivals.StateCount).Max(state => flow.After(top, state, horizon));
            double alpha = Rarity(limit) / limit;
            if (!(alpha * top > 3 && Rarity(top) > 4))
            {
                break;
            }

            from = Array.FindIndex(problem.Heights, height => height >= top - (reach / alpha));
            caps.Add((from..to, limit));
        }

        return caps;
    }

    // θT is about half the square of the standard score of the ruin that it suits, so its root rises in equal steps.
    private void AddHurried(CancellationToken cancellation)
    {
        if (_problem.Horizon is not double horizon)
        {
            return;
        }

        int[] states = [.. Enumerable.Range(0, _problem.Process.Arrivals.StateCount)];
        double[] probes = [.. _problem.Heights.Where((_, i) => (_problem.Heights.Length - 1 - i) % ((_problem.Heights.Length / 16) + 1) == 0)];
        double[] Bounds(Tilt tilt) => Array.ConvertAll(probes, height => Math.Max(-Scales.Underflow - 1, tilt.LogScale(height, states)));

        double[] best = Bounds(_tilts[^1]);
        double exponent = Math.Clamp(_problem.Process.Arrivals.EventsWithin(horizon), 1e-12, 0.5);
        for (int rung = 0, idle = 0; rung < 80 && idle < 2; rung++)
        {
            cancellation.ThrowIfCancellationRequested();
            Tilt tilt = Tilt.Of(_problem, exponent / horizon, _limit, cancellation);
            double[] bounds = Bounds(tilt);
            if (bounds.Where((bound, i) => bound < best[i]).Any())
            {
                _tilts.Add(tilt);
                (best, idle) = ([.. bounds.Zip(best, Math.Min)], 0);
            }
            else if (exponent > 0.25 || bounds[^1] > best[^1] + Slack)
            {
                idle++;
            }

            exponent = Math.Min(4 * exponent, Math.Pow(Math.Sqrt(exponent) + 0.75, 2));
        }
    }
}

/// <summary>The heights [From, To) of a problem, and how their paths are drawn.</summary>
/// <param name="From">The first height.</param>
/// <param name="To">One past the last.</param>
/// <param name="Tilt">The change of measure.</param>
/// <param name="LogRisk">The logarithm of the chance of ruin that is left at a height, state and time.</param>
/// <param name="IsTilted">Whether paths head for ruin, and so end by themselves.</param>
internal sealed record Band(int From, int To, Tilt Tilt, Func<double, int, double, double> LogRisk, bool IsTilted);
