using RuinService.Core.Caching;

namespace RuinService.Core.Distributions;

internal sealed class UniformLaw(double min, double max) : DensityLaw
{
    public double Min => min;

    internal override double Maximum => max;

    internal override double DecayRate => double.PositiveInfinity;

    internal override bool IsSmooth => false;

    protected override double Floor => min;

    public override double Moment(int order) => Enumerable.Range(0, order + 1).Sum(k => Math.Pow(min, k) * Math.Pow(max, order - k)) / (order + 1);

    public override double Survival(double x) => Math.Clamp((max - x) / (max - min), 0, 1);

    public override double Cdf(double x) => Math.Clamp((x - min) / (max - min), 0, 1);

    public override double Density(double x) => x < min || x > max ? 0 : 1 / (max - min);

    public override double LogDensity(double x) => Math.Log(Density(x));

    internal override double StopLoss(double retention) => retention <= min ? Mean - retention : Math.Max(0, max - retention) * Survival(retention) / 2;

    internal override Distribution Scaled(double factor) => new UniformLaw(min * factor, max * factor);

    internal override Distribution Limited(double limit) => limit <= min ? Deterministic(limit) : base.Limited(limit);

    internal override void Describe(FingerprintWriter writer) => writer.Write(nameof(UniformLaw), min, max);

    protected override double Stride(double x, double most) => most;
}
