using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The payoff within a horizon from paths whose first event is the claim that ruins. These cause the sharpest kinks in time.</summary>
internal sealed class FirstClaim(StateSystem system, Sources sources, double horizon)
{
    // In mean times to an event.
    private const double Stride = 0.6;
    private const double Negligible = 45;

    private static readonly LegendreTable Table = LegendreTable.Of(Basis.Modes);

    /// <summary>∫e^(−(q + δ)t)·D₁ω(x(t))dt up to the horizon, along the path x from a positive height or with a positive premium.</summary>
    public double Value(int payoff, int state, double height)
    {
        IReadOnlyList<Layer> layers = system.Process.Layers;
        double decay = -system.Generator[state, state], end = Math.Min(horizon, Negligible / Math.Abs(decay)), sum = 0;
        double largest = system.Process.Arrivals.ClaimLaws.Max(law => law.Maximum);
        int layer = 0;
        for (double time = 0; time < end && height < Math.Min(largest, 1e290);)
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
                sum += rates[state] * Vectors.Dot(weight, sources.ByPayoff[payoff][law].Integrate(height, top, Basis.Modes)) * (rise / (top - height));
            }

            (time, height) = (span == end - time ? end : time + span, top);
        }

        return sum;
    }
}
