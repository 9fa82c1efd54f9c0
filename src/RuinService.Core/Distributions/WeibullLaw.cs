using MathNet.Numerics;
using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>The Weibull law of any shape but 1, which is a <see cref="GammaLaw"/>.</summary>
internal sealed class WeibullLaw(double shape, double scale) : DensityLaw
{
    public double Shape => shape;

    public double Scale => scale;

    internal override double DecayRate => shape > 1 ? double.PositiveInfinity : 0;

    protected override double Floor => scale * Math.Exp(-Math.Min(700 / shape, 46));

    protected override double Ceiling => Math.Min(1e308, scale * Math.Pow(750, 1 / shape));

    public override double Moment(int order) => Math.Pow(scale, order) * SpecialFunctions.Gamma(1 + (order / shape));

    public override double Survival(double x) => Math.Exp(-Hazard(x));

    public override double Cdf(double x) => -Scalars.ExpMinusOne(-Hazard(x));

    public override double LogDensity(double x) => Math.Log(shape / scale) + ((shape - 1) * Math.Log(x / scale)) - Hazard(x);

    internal override double StopLoss(double retention) =>
        Hazard(retention) < 1e-17 ? Mean - retention : Mean * new GammaLaw(1 / shape, 1).Survival(Hazard(retention));

    internal override Distribution Scaled(double factor) => new WeibullLaw(shape, scale * factor);

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(WeibullLaw), shape, scale);

    private double Hazard(double x) => x <= 0 ? 0 : Math.Pow(x / scale, shape);
}
