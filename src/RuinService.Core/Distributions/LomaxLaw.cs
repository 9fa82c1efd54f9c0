using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>P(X &gt; x) = (scale/(scale + x))^shape.</summary>
internal sealed class LomaxLaw(double shape, double scale) : DensityLaw
{
    public double Shape => shape;

    public double Scale => scale;

    internal override double TailIndex => shape;

    internal override double DecayRate => 0;

    protected override double Floor => 0;

    protected override double Ceiling => Math.Min(1e308, scale * Scalars.ExpMinusOne(750 / shape));

    public override double Moment(int order) =>
        order >= shape ? double.PositiveInfinity : Enumerable.Range(1, order).Aggregate(1.0, (moment, k) => moment * k * scale / (shape - k));

    public override double Survival(double x) => Math.Exp(-shape * LogRatio(x));

    public override double Cdf(double x) => -Scalars.ExpMinusOne(-shape * LogRatio(x));

    public override double LogDensity(double x) => Math.Log(shape / scale) - ((shape + 1) * LogRatio(x));

    internal override double StopLoss(double retention) => shape <= 1 ? double.PositiveInfinity : (scale + retention) * Survival(retention) / (shape - 1);

    internal override Distribution Scaled(double factor) => new LomaxLaw(shape, scale * factor);

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(LomaxLaw), shape, scale);

    protected override double Stride(double x, double most) => Math.Min(most, (scale + x) * Math.Min(1, 8 / (shape + 1)));

    private double LogRatio(double x) => x <= 0 ? 0 : Scalars.LogOnePlus(x / scale);
}
