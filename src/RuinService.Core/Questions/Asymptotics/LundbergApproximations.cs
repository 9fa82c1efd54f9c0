using RuinService.Core.Engines;
using RuinService.Core.Processes;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The bound and the asymptote that the adjustment coefficient gives.</summary>
internal static class LundbergApproximations
{
    /// <summary>hᵢ·e^(−Rx) over the least h that a claim can lead to. It holds for any horizon.</summary>
    /// <remarks>
    /// To be ruined the surplus must first fall below any given level, and above that level it rises at least at the lowest
    /// rate there. So each layer's bottom gives a bound by a constant premium, and the least of these is taken.
    /// </remarks>
    public static Approximation Bound(RiskProcess process, double[] heights, SolveContext context)
    {
        List<(double Level, Adjustment Root, double Least)> bounds = [];
        foreach (double level in process.Layers.Select(layer => layer.Bottom).Append(Math.Max(0, -process.RuinLevel)).Distinct())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var above = process.Layers.Skip(process.Layers.Count(layer => layer.Bottom <= level) - 1).ToArray();
            double[] premium = [.. above[0].Premium.Select((_, state) => above.Min(layer => layer.RateAt(state, Math.Max(level, layer.Bottom))))];
            if (premium.Min() > 0 && Adjustment.Of(process.AtPremium(premium), process.HasConstantPremium ? context : null) is { } root)
            {
                var ruinous = (process.Arrivals as MarkovArrivals)?.Transitions.Where(move => move.Claim is not null).Select(move => move.To) ?? [0];
                bounds.Add((level, root, ruinous.Min(state => root.Vector[state])));
            }
        }

        return bounds.Count > 0
            ? Approximation.Of(heights, (state, height) => bounds.Min(bound =>
                height < bound.Level ? 1 : bound.Root.Vector[state] / bound.Least * Math.Exp(-bound.Root.Value * (height - bound.Level))))
            : process.EarnsInterest && process.Arrivals.ClaimLaws.All(law => law.DecayRate > 0) ? "the premium alone makes no net profit" : Adjustment.WhyNone(process);
    }

    /// <summary>C·hᵢ·e^(−Rx).</summary>
    public static Approximation Asymptote(Inquiry inquiry, double[] heights)
    {
        RiskProcess process = inquiry.Process;
        if (inquiry.Options.Horizon is not null || process.EarnsInterest)
        {
            return process.EarnsInterest ? "under interest ψ is not asymptotically exponential" : "it is for ruin at any time, not by a horizon";
        }

        if (Adjustment.Of(process, inquiry.Context) is not { } root)
        {
            return Adjustment.WhyNone(process);
        }

        var constant = CramerConstant.Of(process, root, inquiry.Options.Tolerance, inquiry.Context);
        return Approximation.Of(heights, (state, height) => root.Vector[state] * Math.Exp(constant.Log - (root.Value * height)));
    }

    /// <summary>The same claims at a constant premium in each state.</summary>
    public static RiskProcess AtPremium(this RiskProcess process, double[] premium) => new(process.Arrivals, [new Layer(0, premium, 0)], 0, process.Volatility);
}
