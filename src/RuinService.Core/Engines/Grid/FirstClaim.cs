using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The payoff within a horizon from paths whose first event is the claim that ruins. These cause the sharpest kinks in time.</summary>
internal sealed class FirstClaim(Problem problem, StateSystem system, Sources sources)
{
    // In mean times to an event.
    private const double Stride = 0.6;
    private const double Negligible = 45;

    private static readonly LegendreTable Table = LegendreTable.Of(Basis.Modes);

    /// <summary>To rounding error. Where the surplus cannot leave height 0 there are no kinks, and the value is left at 0.</summary>
    public Estimates Solve(CancellationToken cancellation)
    {
        var estimates = Estimates.For(problem, GridEngine.Method);
        double[][] starts = [.. problem.Starts.Select(start => system.Arrivals.Entry.ApplyLeft(start))];
        for (int i = problem.Heights[0] == 0 && RuinLevel.IsKnown(problem.Process) ? 1 : 0; i < problem.Heights.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int payoff = 0; payoff < problem.Payoffs.Count; payoff++)
            {
                double[] byState = [.. Enumerable.Range(0, system.Count).Select(state => Value(payoff, state, problem.Heights[i]))];
                for (int start = 0; start < starts.Length; start++)
                {
                    double value = estimates.Values[problem.Row(payoff, start)][i] = Vectors.Dot(starts[start], byState);
                    estimates.Errors[problem.Row(payoff, start)][i] = 1e-12 * Math.Abs(value);
                }
            }
        }

        return estimates;
    }

    // ∫e^(−(q + δ)t)·D₁ω(x(t))dt up to the horizon, along the path x without claims.
    private double Value(int payoff, int state, double height)
    {
        IReadOnlyList<Layer> layers = system.Process.Layers;
        double decay = -system.Generator[state, state], end = Math.Min(problem.Horizon!.Value, Negligible / Math.Abs(decay)), sum = 0;
        double largest = system.Process.Arrivals.ClaimLaws.Max(law => law.Maximum);
        int layer = 0;
        for (double time = 0; time < end && system.Flows.Any(flow => flow.Rates[state] != 0) && height < Math.Min(largest, 1e290);)
        {
            while (layer + 1 < layers.Count && layers[layer + 1].Bottom <= height)
            {
                layer++;
            }

            double rate = system.Premium(state, height, height), interest = layers[layer].Interest;
            double TimeTo(double distance) => interest == 0 ? distance / rate : Scalars.LogOnePlus(interest * distance / rate) / interest;
            double span = Math.Min(end - time, Stride / (Math.Abs(decay) + interest));
            double rise = interest == 0 ? rate * span : rate * Scalars.ExpMinusOne(interest * span) / interest;
            double top = Math.Max(height + rise, Math.BitIncrement(height));
            if (layer + 1 < layers.Count && top > layers[layer + 1].Bottom)
            {
                (top, rise) = (layers[layer + 1].Bottom, layers[layer + 1].Bottom - height);
                span = TimeTo(rise);
            }

            var weight = new double[Basis.Modes];
            for (int j = 0; j < weight.Length; j++)
            {
                double distance = rise * Table.Nodes[j];
                Vectors.AddScaled(weight, Math.Exp(-decay * (time + TimeTo(distance))) / (rate + (interest * distance)), Table.Cardinal(j));
            }

            foreach (var (law, rates, _) in system.Flows.Where(flow => flow.Rates[state] != 0))
            {
                sum += rates[state] * Vectors.Dot(weight, sources.ByPayoff[payoff][law].Along(height, rise));
            }

            (time, height) = (span == end - time ? end : time + span, top);
        }

        return sum;
    }
}
