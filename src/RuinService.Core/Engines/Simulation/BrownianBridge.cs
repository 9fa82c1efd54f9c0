namespace RuinService.Core.Engines.Simulation;

/// <summary>A stretch of Brownian motion whose two ends are known: its exact peak, and when it first reaches a level.</summary>
/// <param name="Rise">The end less the start.</param>
/// <param name="Span">Its duration.</param>
/// <param name="Variance">σ² times the duration.</param>
/// <param name="Peak">The maximum less the start.</param>
internal readonly record struct BrownianBridge(double Rise, double Span, double Variance, double Peak)
{
    public static BrownianBridge Draw(double drift, double volatility, double span, ref RandomStream random)
    {
        double variance = volatility * volatility * span, rise = (drift * span) + (Math.Sqrt(variance) * random.Normal());
        double excess = variance * random.Exponential(), root = Math.Sqrt((rise * rise) + (2 * excess));
        return new BrownianBridge(rise, span, variance, rise < 0 ? excess / (root - rise) : (rise + root) / 2);
    }

    /// <summary>The first time at a level, given that the peak is above it, from a normal and a uniform draw.</summary>
    /// <remarks>time/(Span − time) is inverse Gaussian, and is drawn by the method of Michael, Schucany and Haas.</remarks>
    public double TimeAt(double level, double normal, double uniform)
    {
        if (level <= 0)
        {
            return 0;
        }

        // Written for the reciprocal, which stays finite where the stretch ends at the level.
        double ratio = Math.Abs(Rise - level) / level, noise = normal * normal * (Variance / level) / (2 * level);
        double root = ratio + noise + Math.Sqrt(noise * (noise + (2 * ratio)));
        return Span / (1 + (uniform * (root + ratio) > root ? ratio * ratio / root : root));
    }
}
