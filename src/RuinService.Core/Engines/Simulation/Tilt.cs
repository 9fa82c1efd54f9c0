using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>A change of measure for every height, under which ruin is likely, and the Lundberg bound that goes with it.</summary>
/// <remarks>
/// Each zone is twisted by the root of κ(α) = δ + θ for the least premium at or above it. So α never falls with the height,
/// and the weight at ruin stays below e^(θT − ∫α). A constant premium gives one zone. θ > 0 hurries ruin before a horizon T.
/// </remarks>
internal sealed class Tilt
{
    private readonly Problem _problem;
    private readonly Zone[] _zones;
    private readonly double[] _bottoms;
    private readonly double _haste;

    private Tilt(Problem problem, double haste, IEnumerable<(double Bottom, double Exponent, Twist Twist)> zones, CancellationToken cancellation)
    {
        (_problem, _haste) = (problem, haste);
        _zones = [.. zones.Select(zone => new Zone(problem, zone.Bottom, zone.Exponent, zone.Twist, cancellation))];
        _bottoms = Array.ConvertAll(_zones, zone => zone.Bottom);
    }

    /// <summary>The process as it is.</summary>
    public static Tilt None(Problem problem, CancellationToken cancellation) => new(problem, 0, [(0, 0, Twist.None(problem.Process.Arrivals.StateCount))], cancellation);

    /// <summary>The tilt for θ = <paramref name="haste"/>. Heavy tails need a finite limit on what a claim counts for.</summary>
    public static Tilt Of(Problem problem, double haste, double limit, CancellationToken cancellation) =>
        new(problem, haste, Zones(problem, problem.Discount + haste, limit, cancellation), cancellation);

    /// <summary>The least premium of each state at or above a height.</summary>
    public static double[] LeastPremium(RiskProcess process, double height)
    {
        Layer[] above = [.. process.Layers.Where((_, i) => i + 1 == process.Layers.Count || process.Layers[i + 1].Bottom > height)];
        return [.. Enumerable.Range(0, process.Arrivals.StateCount).Select(state => above.Min(layer => layer.RateAt(state, Math.Max(height, layer.Bottom))))];
    }

    public Zone At(double height) => _zones[Flow.IndexAt(_bottoms, height)];

    /// <summary>The logarithm of a bound on the discounted probability of ruin from a height, state and time.</summary>
    public double LogBound(double height, int state, double time) => At(height).LogHeadroom(state) + LogDecay(height, time);

    /// <summary>The logarithm of a bound on the weight at ruin of a path from a height and one of some states.</summary>
    public double LogScale(double height, int[] states)
    {
        Zone zone = At(height);
        double most = double.NegativeInfinity;
        foreach (int state in states)
        {
            most = Math.Max(most, zone.LogHeadroom(state) + Math.Log(zone.Opening?.Reach(state) ?? 1));
        }

        return most + LogDecay(height, 0);
    }

    // Zones are as wide as they can be while the tilt that they give away stays a small part of the exponent.
    private static IEnumerable<(double Bottom, double Exponent, Twist Twist)> Zones(Problem problem, double kappa, double limit, CancellationToken cancellation)
    {
        RiskProcess process = problem.Process;
        Arrivals arrivals = double.IsFinite(limit) ? process.Arrivals.WithClaims(law => Twist.Capped(law, limit)) : process.Arrivals;
        Twist TwistAt(double height) => Twist.For(arrivals, LeastPremium(process, height), process.Volatility, kappa) with { Limit = limit };

        Twist twist = TwistAt(0);
        yield return (0, 0, twist);

        // Each zone holds its own tables, so large laws get fewer zones.
        double entries = process.Arrivals.ClaimLaws.Sum(law => law.Components.Sum(part => part.Law is DiscreteLaw atoms ? atoms.Values.Length : 500 + Math.Pow(part.Law.PhaseCount, 2)));
        int most = (int)Math.Clamp(4e6 / (entries + 1), 4, 200), count = 1;
        double bottom = 0, exponent = 0, step = process.ClaimSize(), enough = Scales.Underflow + ((kappa - problem.Discount) * (problem.Horizon ?? 0));
        for (int trial = 0; trial < 8 * most && count < most && exponent < enough && (process.EarnsInterest || bottom < process.Layers[^1].Bottom); trial++)
        {
            cancellation.ThrowIfCancellationRequested();
            Twist next = TwistAt(bottom + step);
            double lost = (next.Alpha - twist.Alpha) * step, allowed = 12 * (3 + exponent) / Math.Pow(most, 1.5);
            if (lost > allowed)
            {
                step /= 2;
                continue;
            }

            (bottom, exponent, step) = (bottom + step, exponent + (twist.Alpha * step), lost < allowed / 4 ? 2 * step : step);
            enough = bottom > problem.Heights[^1] ? Math.Min(enough, exponent + 20) : enough;
            if (next.Alpha > twist.Alpha)
            {
                count++;
                yield return (bottom, exponent, twist = next);
            }
        }
    }

    private double LogDecay(double height, double time) => (_haste == 0 ? 0 : _haste * (_problem.Horizon!.Value - time)) - At(height).ExponentAt(height);

    /// <summary>The heights that share a twist.</summary>
    internal sealed class Zone
    {
        private readonly Lazy<EventLaw> _events;
        private readonly Lazy<EventLaw?> _opening;
        private readonly double[] _logHeadroom;
        private readonly double _exponent;

        public Zone(Problem problem, double bottom, double exponent, Twist twist, CancellationToken cancellation)
        {
            (Bottom, _exponent, Alpha, IsCapped) = (bottom, exponent, twist.Alpha, double.IsFinite(twist.Limit));
            Arrivals arrivals = problem.Process.Arrivals;
            double end = Scales.End(problem.Horizon);
            bool brief = problem.Process.Volatility == 0 && (arrivals is RenewalArrivals renewal ? problem.Horizon is not null && renewal.Wait.Cdf(end) < 0.5 : arrivals.EventsWithin(end) < 0.7);
            _events = new(() => new EventLaw(arrivals, twist, problem.Discount, cancellation));
            _opening = new(() => brief ? new EventLaw(arrivals, twist, problem.Discount, cancellation, end) : null);
            double least = arrivals is MarkovArrivals markov ? markov.Transitions.Where(move => move.Claim is not null).Min(move => twist.Vector[move.To]) : 1;
            _logHeadroom = Array.ConvertAll(twist.Vector, entry => Math.Log(entry / least));
        }

        public double Bottom { get; }

        public double Alpha { get; }

        /// <summary>Whether large claims count for less than they are.</summary>
        public bool IsCapped { get; }

        public EventLaw Events => _events.Value;

        /// <summary>The law of a path's first event, made to come before a horizon that it would mostly miss; else null.</summary>
        public EventLaw? Opening => _opening.Value;

        /// <summary>∫α from 0 to a height in this zone.</summary>
        public double ExponentAt(double height) => _exponent + (Alpha * (height - Bottom));

        /// <summary>How far h in this state exceeds the least h that a claim can lead to.</summary>
        public double LogHeadroom(int state) => _logHeadroom[state];
    }
}
