using RuinService.Core.Caching;
using RuinService.Core.Distributions;

namespace RuinService.Core.Engines.Phases.Sums;

/// <summary>Writes a smooth law whose transform is not rational as phases, so that the engines for rational laws apply.</summary>
/// <remarks>The mass and the mean are exact. A check run has other rates throughout, so its errors are unrelated.</remarks>
internal static class ExponentialSums
{
    // A sum depends on the shape and not on the scale, and a pricing loop asks for the same shape again and again.
    private static readonly FactorisationCache Known = new(4 << 20);

    /// <summary>Forms whose densities add up to that of a law that is no mixture.</summary>
    /// <exception cref="Numerics.NumericalException">No sum of moderate length comes near the law.</exception>
    public static IReadOnlyList<PhaseForm> Approximate(Distribution law, TailNeeds needs, Fidelity fidelity, CancellationToken cancellation)
    {
        return law switch
        {
            LomaxLaw lomax => [Sum(lomax.Shape, lomax.Scale, scaled => LomaxSum.Of(lomax.Shape, scaled, fidelity)).ToForm(lomax.Scale)],
            GammaLaw { Shape: < GammaSum.LargestShape } gamma =>
                [GammaSum.ToForm(Sum(gamma.Shape, 1 / gamma.Rate, scaled => GammaSum.Fraction(gamma.Shape, scaled, fidelity)), gamma)],
            GammaLaw gamma => Fitted(new GammaProfile(gamma.Shape), gamma.Shape, gamma.Mean),
            LognormalLaw lognormal => Fitted(new LognormalProfile(lognormal.Sdlog), lognormal.Sdlog, Math.Exp(lognormal.Meanlog)),
            WeibullLaw weibull => Fitted(new WeibullProfile(weibull.Shape), weibull.Shape, weibull.Scale),
            _ => throw new ArgumentException("The law is a mixture, or is not smooth.", nameof(law)),
        };

        PhaseForm[] Fitted(TailProfile profile, double shape, double unit) =>
            [Sum(shape, unit, scaled => SumFit.Of(profile, scaled, fidelity, cancellation)).ToForm(unit)];

        ExponentialSum Sum(double shape, double unit, Func<TailNeeds, ExponentialSum> build)
        {
            TailNeeds scaled = needs with { Reach = RoundedUp(Math.Clamp(needs.Reach / unit, 4, 1e150), 2), Tilt = UsesTilt(law) ? RoundedUp(needs.Tilt * unit, 1.02) : 0 };
            return Known.GetOrAdd((law.GetType(), shape, scaled, fidelity), () => build(scaled), out _, cancellation);
        }
    }

    /// <summary>Whether the law is a bump, whose tail is only followed down to an exponential.</summary>
    public static bool UsesTilt(Distribution law) =>
        law is GammaLaw { Shape: >= GammaSum.LargestShape, IsRational: false } or WeibullLaw { Shape: > 1 } or LognormalLaw { Sdlog: < LognormalProfile.Wide };

    private static double RoundedUp(double value, double ratio) => Math.Pow(ratio, Math.Ceiling(Math.Log(value, ratio)));
}
