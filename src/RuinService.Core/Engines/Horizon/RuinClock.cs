using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Horizon;

/// <summary>What the waits and claims say about the times at which ruin can happen, which the first terms of a Fourier series do not show.</summary>
internal sealed class RuinClock
{
    // Typed decimals such as 0.1 and 0.3 are multiples of one span only to within rounding.
    private const double Snap = 1e-10;
    private const int MostSteps = 10_000_000;
    private const int MostAtoms = 4096;
    private const int ScanPoints = 4096;

    // The frequency, in half turns over the horizon, and the relative height of each ripple in the rate of ruin.
    private readonly List<(double Frequency, double Height)> _ripples = [];

    private readonly RenewalArrivals? _renewal;

    // From this frequency on, the jumps near the horizon stand apart and nothing is hidden.
    private readonly double _resolved = double.PositiveInfinity;

    public RuinClock(RiskProcess process, double horizon)
    {
        Time = horizon;
        _renewal = process.Arrivals as RenewalArrivals;

        // Claims of nearly one size make waves too, as the premium earns back one claim after another. The grid sees to those of atoms.
        foreach (Distribution claim in process.Arrivals.ClaimLaws.Where(law => law.IsSmooth).Distinct(SameLaw.Comparer))
        {
            double[] rates = [.. process.Layers.Where(layer => layer.Interest == 0).SelectMany(layer => layer.Premium)];
            foreach (double premium in rates.Length == 0 ? [] : new HashSet<double> { rates.Min(), rates.Max() })
            {
                FindRipples(claim.Scaled(1 / premium));
            }
        }

        if (_renewal is not { Wait: var wait })
        {
            return;
        }

        double[] atoms = [.. wait.Components.Select(part => part.Law).OfType<DiscreteLaw>().SelectMany(law => law.Values)];
        if (atoms.Length > 0 && CommonSpan(atoms, horizon) is double span)
        {
            int steps = (int)Math.Floor(horizon / span * (1 + Snap));
            double gap = Math.Abs(Math.IEEERemainder(horizon, span));
            if (wait.Components.All(part => part.Law is DiscreteLaw))
            {
                (Steps, Time) = steps > 0 ? (steps, steps * span) : (1, span / 2);
            }
            else
            {
                _resolved = 4 * horizon / (gap <= Snap * horizon ? span : gap);
            }
        }

        HasJumps = Steps == 0 && atoms.Length > 0;
        FindRipples(wait);
    }

    /// <summary>The time to invert at: the horizon, or the last lattice point up to it.</summary>
    public double Time { get; }

    /// <summary>The lattice steps in <see cref="Time"/> where all waits are multiples of one span; 0 otherwise.</summary>
    public int Steps { get; }

    /// <summary>Whether ruin at the horizon itself may have a positive probability, off a lattice.</summary>
    public bool HasJumps { get; }

    /// <summary>Whether nothing in a process puts a kink into ψ, in time or in the surplus.</summary>
    public static bool IsSmooth(RiskProcess process) =>
        process.Layers.Count == 1 && process.Arrivals.PaymentRate == 0 && process.Arrivals.ClaimLaws.All(law => law.IsSmooth)
        && process.Arrivals is not (RenewalArrivals { Thresholds.Count: > 0 } or RenewalArrivals { Wait.IsSmooth: false });

    /// <summary>Whether no claim that the payoff counts can come by the horizon.</summary>
    public bool IsTooEarlyFor(Payoff payoff) => _renewal is not null && !_renewal.Classes.Any(group =>
        payoff.Counts(group.Index) && _renewal.Wait.Components.Any(part =>
            (part.Law is DiscreteLaw ? Time * (1 + Snap) : Time) is var last && group.From < last
            && (part.Law.IsRational || part.Law.Probability(group.From, Math.Min(group.To, last)) > 0)));

    /// <summary>What the ripples above a frequency, in half turns over the horizon, may add to f(T), as a share of T·f′(T).</summary>
    public double RippleAbove(double frequency) => frequency > _resolved
        ? 0
        : 4 * Math.Sqrt(_ripples.Where(ripple => ripple.Frequency > frequency).Sum(ripple => Math.Pow(ripple.Height / (Math.PI * ripple.Frequency), 2)));

    private static double? CommonSpan(double[] values, double horizon)
    {
        double largest = values.Max(), span = largest;
        foreach (double value in values)
        {
            for (double rest = Math.Abs(Math.IEEERemainder(value, span)); rest > Snap * largest;)
            {
                (span, rest) = (rest, Math.Abs(Math.IEEERemainder(span, rest)));
            }

            span = largest / Math.Round(largest / span);
            if (span * MostSteps < Math.Max(horizon, largest))
            {
                return null;
            }
        }

        return values.All(value => Math.Abs(Math.IEEERemainder(value, span)) <= Snap * largest) ? span : null;
    }

    // Each atom, and each narrow density as a normal one; wide densities make no ripple.
    private static IEnumerable<(double Weight, double Mean, double Variance)> Peaks(double weight, Distribution law)
    {
        if (law is DiscreteLaw { Values.Length: <= MostAtoms } atoms)
        {
            return atoms.Values.Select((value, i) => (weight * atoms.Weights[i], value, 0.0));
        }

        double variance = law.Moment(2) - (law.Mean * law.Mean);
        return variance < law.Mean * law.Mean / 4 ? [(weight, law.Mean, Math.Max(0, variance))] : [];
    }

    // Nearly regular waits make claims come in waves, which fade as |E[e^(iω·wait)]| to the power of the number of claims.
    private void FindRipples(Distribution wait)
    {
        var peaks = wait.Components.SelectMany(part => Peaks(part.Weight, part.Law)).ToArray();
        double claims = Time * peaks.Sum(peak => peak.Weight) / peaks.Sum(peak => peak.Weight * peak.Mean), stride = Math.Max(0.5, claims / 256);
        if (!double.IsFinite(claims))
        {
            return;
        }

        Complex before = 1, last = 1;
        Complex[] turns = Array.ConvertAll(peaks, peak => Complex.FromPolarCoordinates(1, Math.PI * stride * peak.Mean / Time));
        Complex[] phases = Array.ConvertAll(peaks, peak => (Complex)peak.Weight);
        for (int k = 1; k <= ScanPoints && (Steps == 0 || (k - 2) * stride <= Steps); k++)
        {
            double omega = Math.PI * k * stride / Time, envelope = 0;
            Complex sum = 0;
            for (int i = 0; i < peaks.Length; i++)
            {
                double fade = peaks[i].Variance == 0 ? 1 : Math.Exp(-omega * omega * peaks[i].Variance / 2);
                sum += fade * (phases[i] *= turns[i]);
                envelope += fade * peaks[i].Weight;
            }

            if (last.Real > Math.Max(0, before.Real) && last.Real >= sum.Real)
            {
                _ripples.Add(((k - 1) * stride, Math.Pow(last.Magnitude, Math.Max(1, claims / 2))));
            }

            (before, last) = (last, sum);
            if (envelope < 1e-14)
            {
                break;
            }
        }
    }
}
