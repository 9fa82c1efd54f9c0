using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>A cautious estimate of the chance of ruin from a height, for heavy tails, where there is no Lundberg bound.</summary>
/// <remarks>
/// Ruin over a distance d comes from claims below d, which have a Lundberg bound, or from one above it, whose chance is
/// the integrated tail along the mean path. The second counts 1.5 times, and 2.5 times once the first is smaller and is dropped.
/// </remarks>
internal sealed class HeavyOutlook
{
    private const int Points = 800;
    private static readonly double Ratio = Math.Sqrt(Math.Sqrt(2));

    private readonly RiskProcess _process;
    private readonly double[] _heights = [0];
    private readonly double[] _logRisks = [0];

    public HeavyOutlook(Problem problem, CancellationToken cancellation)
    {
        _process = problem.Process;
        bool brief = problem.Horizon is double horizon && (_process.Arrivals.EventsWithin(horizon) < 300 || _process.Arrivals is RenewalArrivals { Wait.Mean: double.PositiveInfinity });
        if (brief || _process.RuinIsCertain)
        {
            return;
        }

        double[] distances = Distances(), jumps = JumpRisks(distances, cancellation), risks = Array.ConvertAll(jumps, jump => 2.5 * jump);
        double factor = 1, decay = 0;
        for (int k = 0; k < distances.Length; k++)
        {
            // The root changes slowly, so every other one will do.
            if (k % 2 == 0 && jumps[k] < 1)
            {
                cancellation.ThrowIfCancellationRequested();
                (factor, decay) = SmallClaims(distances[k]);
            }

            double small = factor * Math.Exp(-decay * distances[k]);
            if (small < Math.Clamp(jumps[k], 1e-14, 0.1))
            {
                break;
            }

            risks[k] = (1.5 * jumps[k]) + small;
        }

        _heights = [0, .. distances.Select(distance => Base(distance) + distance)];
        _logRisks = [0, .. risks.Select(risk => Math.Log(Math.Clamp(risk, 1e-14, 1)))];
    }

    public double LogRisk(double height) => _logRisks[Flow.IndexAt(_heights, height)];

    // Distances are measured from the bottom of the top layer, or from halfway up where the interest there outweighs the drift.
    private double Base(double distance) => _process.Layers[^1].Bottom + (_process.Layers[^1].Interest * distance > _process.Drift ? distance : 0);

    // On to where the tail has died, and the many small claims of a small loading have too.
    private double[] Distances()
    {
        double size = _process.ClaimSize(), loading = Math.Abs(_process.Drift) / _process.Income;
        double least = _process.EarnsInterest ? size + (_process.Arrivals.EventsWithin(1 / _process.Layers[^1].Interest) * size) : size / Math.Min(1, loading);
        Distribution[] laws = [.. _process.Arrivals.ClaimLaws.Distinct()];
        return [.. Enumerable.Range(0, Points).Select(k => size * Math.Pow(Ratio, k)).TakeWhile(d => d < 1e3 * least || laws.Any(law => law.Survival(d / 2) * (d / size) > 1e-18))];
    }

    private double[] JumpRisks(double[] distances, CancellationToken cancellation)
    {
        double interest = _process.Layers[^1].Interest, drift = Math.Max(0, _process.Drift), later = 0;
        var risks = new double[distances.Length];
        for (int k = distances.Length - 1; k >= 0; k--)
        {
            cancellation.ThrowIfCancellationRequested();
            double d = distances[k], speed = drift + (interest * d);
            double stretch = Rate(law => law.Survival(d), d) * d * (Ratio - 1) / speed, whole = Rate(law => law.StopLoss(d), d) / speed;
            risks[k] = later = Math.Min(whole, k + 1 == distances.Length ? 1000 * stretch : later + stretch);
        }

        return risks;
    }

    // Waits with an infinite mean have no long-run rate, so they are cut at the time that the premium needs for the distance.
    private double Rate(Func<Distribution, double> amount, double distance)
    {
        if (_process.Arrivals is RenewalArrivals { Wait.Mean: double.PositiveInfinity } renewal)
        {
            double time = distance / _process.Layers[^1].RateAt(0, Base(distance) + distance);
            return renewal.Classes.Sum(group => group.Probability * amount(group.Claim)) / renewal.Wait.Limited(time).Mean;
        }

        Dictionary<Distribution, double> amounts = _process.Arrivals.ClaimLaws.Distinct().ToDictionary(law => law, amount);
        return _process.Arrivals.RateByState(law => amounts[law]).Zip(_process.Arrivals.Stationary, (rate, share) => rate * share).Sum();
    }

    private (double Factor, double Decay) SmallClaims(double distance)
    {
        Twist twist = Twist.For(_process.Arrivals.WithClaims(law => Twist.Capped(law, distance)), Tilt.LeastPremium(_process, Base(distance)), _process.Volatility, 0);
        return (twist.Vector.Max() / twist.Vector.Min(), twist.Alpha);
    }
}
