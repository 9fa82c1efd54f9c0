using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Chooses a tilt for each height: the one with the least bound on the weights. Neighbours share one where they can.</summary>
internal sealed class TiltPlan
{
    // A shared tilt may have a bound this much worse, in the logarithm, than a height's own best.
    private const double Slack = 1;

    // Untilted paths are longer, so they are chosen only where the tilted weights could exceed e³.
    private const double Handicap = 3;

    private readonly Problem _problem;
    private readonly List<Tilt> _tilts;
    private readonly Func<double, int, double, double> _untiltedRisk;

    public TiltPlan(Problem problem, CancellationToken cancellation)
    {
        _problem = problem;
        _tilts = [Tilt.None(problem, cancellation)];
        if (new Cumulant(problem.Process).Bound == 0)
        {
            var outlook = new HeavyOutlook(problem, cancellation);
            _untiltedRisk = (height, _, _) => outlook.LogRisk(height);
            return;
        }

        Tilt lundberg = Tilt.Of(problem, 0, cancellation);
        _untiltedRisk = (height, state, time) => Math.Min(0, lundberg.LogBound(height, state, time));
        _tilts.Add(lundberg);
        if (problem.Horizon is double horizon)
        {
            AddHurried(horizon, cancellation);
        }
    }

    /// <summary>Splits the heights into runs that share a tilt, for paths that start in one of some states.</summary>
    public IEnumerable<Band> Bands(int[] states)
    {
        double[] heights = _problem.Heights;
        double[] Regrets(int index)
        {
            double[] bounds = [.. _tilts.Select((tilt, k) => Math.Max(-Scales.Underflow - 1, tilt.LogScale(heights[index], states)) + (k == 0 ? Handicap : 0))];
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
            yield return new Band(from, to, _tilts[chosen], chosen == 0 ? _untiltedRisk : _tilts[chosen].LogBound, chosen > 0);
        }
    }

    // θT is about half the square of the standard score of the ruin that it suits, so its root rises in equal steps.
    private void AddHurried(double horizon, CancellationToken cancellation)
    {
        int[] states = [.. Enumerable.Range(0, _problem.Process.Arrivals.StateCount)];
        double[] probes = [.. _problem.Heights.Where((_, i) => (_problem.Heights.Length - 1 - i) % ((_problem.Heights.Length / 16) + 1) == 0)];
        double[] Bounds(Tilt tilt) => Array.ConvertAll(probes, height => Math.Max(-Scales.Underflow - 1, tilt.LogScale(height, states)));

        double[] best = Bounds(_tilts[^1]);
        double exponent = Math.Clamp(_problem.Process.Arrivals.EventsWithin(horizon), 1e-12, 0.5);
        for (int rung = 0, idle = 0; rung < 80 && idle < 2; rung++)
        {
            cancellation.ThrowIfCancellationRequested();
            Tilt tilt = Tilt.Of(_problem, exponent / horizon, cancellation);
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
