using RuinService.Core.Distributions;

namespace RuinService.Core.Tests.Sums;

internal static class SmoothLaws
{
    public static Distribution Of(string family, double shape, double scale = 1) => family switch
    {
        "gamma" => Distribution.Gamma(shape, 1 / scale),
        "lognormal" => Distribution.Lognormal(Math.Log(scale), shape),
        "pareto" => Distribution.Lomax(shape, scale),
        "weibull" => Distribution.Weibull(shape, scale),
        _ => throw new ArgumentOutOfRangeException(nameof(family)),
    };
}
