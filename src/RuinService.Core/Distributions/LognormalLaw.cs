using MathNet.Numerics;
using RuinService.Core.Caching;

namespace RuinService.Core.Distributions;

internal sealed class LognormalLaw(double meanlog, double sdlog) : DensityLaw
{
    public double Meanlog => meanlog;

    public double Sdlog => sdlog;

    internal override double DecayRate => 0;

    protected override double Floor => Math.Exp(meanlog - Math.Min(38 * sdlog, 46));

    protected override double Ceiling => Math.Exp(Math.Min(709, meanlog + (39 * sdlog)));

    public override double Moment(int order) => Math.Exp(order * (meanlog + (order * sdlog * sdlog / 2)));

    public override double Survival(double x) => x <= 0 ? 1 : NormalTail(Score(x));

    public override double Cdf(double x) => x <= 0 ? 0 : NormalTail(-Score(x));

    public override double LogDensity(double x)
    {
        double z = Score(x);
        return (-z * z / 2) - Math.Log(x * sdlog * Constants.Sqrt2Pi);
    }

    internal override double StopLoss(double retention) =>
        retention <= 0 ? Mean : Math.Max(0, (Mean * NormalTail(Score(retention) - sdlog)) - (retention * Survival(retention)));

    internal override Distribution Scaled(double factor) => new LognormalLaw(meanlog + Math.Log(factor), sdlog);

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(LognormalLaw), meanlog, sdlog);

    private static double NormalTail(double z) => SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2;

    private double Score(double x) => (Math.Log(x) - meanlog) / sdlog;
}
