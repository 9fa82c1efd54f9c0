using System.Runtime.CompilerServices;
using RuinService.Core.Caching;

namespace RuinService.Core.Processes;

/// <summary>What every family lowers to, and all that an engine sees. Levels are heights above the ruin level.</summary>
/// <param name="arrivals">When claims come, and how large they are.</param>
/// <param name="layers">What raises the surplus, lowest layer first. The first starts at height 0.</param>
/// <param name="ruinLevel">The surplus at height 0.</param>
/// <param name="volatility">σ of a Brownian term. Only with one state and a constant premium.</param>
internal sealed class RiskProcess(Arrivals arrivals, IReadOnlyList<Layer> layers, double ruinLevel, double volatility)
{
    // Boxed, so that another thread sees all of it or nothing.
    private StrongBox<Fingerprint>? _fingerprint;

    public Arrivals Arrivals => arrivals;

    public IReadOnlyList<Layer> Layers => layers;

    public double RuinLevel => ruinLevel;

    public double Volatility => volatility;

    public bool HasConstantPremium => layers is [{ Interest: 0 }];

    /// <summary>Whether interest is earned however high the surplus is.</summary>
    public bool EarnsInterest => layers[^1].Interest > 0;

    /// <summary>The long-run premium and payments per unit of time in the top layer, before interest.</summary>
    public double Income => arrivals.Stationary.Zip(layers[^1].Premium, (share, premium) => share * premium).Sum() + arrivals.PaymentRate;

    /// <summary>The long-run growth of the surplus per unit of time in the top layer, before interest.</summary>
    /// <remarks>A difference that is within the rounding of the inputs counts as exactly 0.</remarks>
    public double Drift => Income - arrivals.Outgo is var drift && Math.Abs(drift) <= 1e-15 * Income ? 0 : drift;

    public bool RuinIsCertain => !EarnsInterest && Drift <= 0;

    public Fingerprint Fingerprint => (_fingerprint ??= new(Fingerprint.Of(Describe))).Value;

    private void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(RiskProcess), volatility, layers.Count);
        foreach (Layer layer in layers)
        {
            writer.Write(nameof(Layer), [layer.Bottom, layer.Interest, .. layer.Premium]);
        }

        arrivals.Describe(writer);
    }
}

/// <summary>From height <paramref name="Bottom"/> up to the next layer, the surplus rises at Premium[state] + Interest·(height − Bottom).</summary>
/// <remarks>The rate is positive everywhere, except that in the lowest layer it may be 0 at height 0: absolute ruin.</remarks>
internal sealed record Layer(double Bottom, double[] Premium, double Interest)
{
    public double RateAt(int state, double height) => Premium[state] + (Interest * (height - Bottom));
}
