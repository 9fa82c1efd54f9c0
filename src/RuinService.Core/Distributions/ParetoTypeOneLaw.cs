using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>P(X &gt; x) = (min/x)^shape from min on.</summary>
internal sealed class ParetoTypeOneLaw(double shape, double min) : DensityLaw
{
    public double Shape => shape;

    public double Min => min;

    internal override double TailIndex => shape;

    internal override double DecayRate => 0;

    internal override bool IsSmooth => false;

    protected override double Floor => min;

    protected override double Ceiling => Math.Min(1e308, min * Math.Exp(750 / shape));

    public override double Moment(int order) => order >= shape ? double.PositiveInfinity : shape * Math.Pow(min, order) / (shape - order);

    public override double Survival(double x) => x <= min ? 1 : Math.Pow(min / x, shape);

    public override double Cdf(double x) => x <= min ? 0 : -Scalars.ExpMinusOne(-shape * Math.Log(x / min));

    public override double LogDensity(double x) => x < min ? double.NegativeInfinity : Math.Log(shape / min) - ((shape + 1) * Math.Log(x / min));

    internal override double StopLoss(double retention) =>
        shape <= 1 ? double.PositiveInfinity : retention <= min ? Mean - retention : retention * Survival(retention) / (shape - 1);

    internal override Distribution Scaled(double factor) => new ParetoTypeOneLaw(shape, min * factor);

    internal override Distribution Limited(double limit) => limit <= min ? Deterministic(limit) : base.Limited(limit);

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(ParetoTypeOneLaw), shape, min);
}
