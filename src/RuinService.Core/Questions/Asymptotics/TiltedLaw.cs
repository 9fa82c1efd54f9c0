using RuinService.Core.Caching;
using RuinService.Core.Distributions;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>A law weighted by e^(tilt·x) and confined to [start, end), where that leaves it the given mass.</summary>
internal sealed class TiltedLaw(Distribution law, double tilt, double start, double end, double mass) : Distribution
{
    internal override double DecayRate => double.IsFinite(end) ? double.PositiveInfinity : law.DecayRate - tilt;

    internal override double Maximum => Math.Min(end, law.Maximum);

    internal override bool IsSmooth => false;

    public override double Moment(int order) => TiltedMoment(0, order);

    public override double Survival(double x) => AtLeast(Math.BitIncrement(x));

    public override double Cdf(double x) => Probability(0, Math.BitIncrement(x));

    internal override double AtLeast(double x) => Probability(x, double.PositiveInfinity);

    internal override double Probability(double from, double to) => TiltedMoment(0, 0, from, to);

    internal override double TiltedMoment(double r, int order, double from = 0, double to = double.PositiveInfinity) =>
        Math.Max(from, start) < Math.Min(to, end) ? law.TiltedMoment(tilt + r, order, Math.Max(from, start), Math.Min(to, end)) / mass : 0;

    internal override double StopLoss(double retention) => Math.Max(0, TiltedMoment(0, 1, retention) - (retention * AtLeast(retention)));

    internal override Distribution Scaled(double factor) => new TiltedLaw(law.Scaled(factor), tilt / factor, start * factor, end * factor, mass);

    internal override void Discretise(double from, double to, double width, Action<double, double> node) => law.Discretise(
        Math.Max(from, start),
        Math.Min(Math.Min(to, end), tilt < 0 ? -750 / tilt : end),
        Math.Min(width, 8 / Math.Abs(tilt)),
        (x, weight) => node(x, Math.Exp(Math.Log(weight / mass) + (tilt * x))));

    internal override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(TiltedLaw), tilt, start, end);
        law.Describe(writer);
    }
}
