using RuinService.Core.Caching;

namespace RuinService.Core.Distributions;

/// <summary>min(X, limit) for X with a density: what an insurer keeps under excess-of-loss reinsurance.</summary>
internal sealed class LimitedLaw(Distribution gross, double limit) : Distribution
{
    private double _mean = double.NaN;

    public Distribution Gross => gross;

    internal override double Maximum => limit;

    internal override double DecayRate => double.PositiveInfinity;

    internal override bool IsSmooth => false;

    public override double Moment(int order) =>
        order != 1 ? TiltedMoment(0, order) : double.IsNaN(_mean) ? _mean = TiltedMoment(0, 1) : _mean;

    public override double Survival(double x) => x >= limit ? 0 : gross.Survival(x);

    public override double Cdf(double x) => x >= limit ? 1 : gross.Cdf(x);

    internal override double AtLeast(double x) => x > limit ? 0 : gross.Survival(x);

    internal override double Probability(double from, double to) => to > limit ? AtLeast(from) : gross.Probability(from, to);

    internal override double StopLoss(double retention)
    {
        double sum = 0;
        Discretise(retention, double.PositiveInfinity, limit, (x, weight) => sum += weight * (x - retention));
        return sum;
    }

    internal override Distribution Scaled(double factor) => new LimitedLaw(gross.Scaled(factor), limit * factor);

    internal override void Discretise(double from, double to, double width, Action<double, double> node)
    {
        gross.Discretise(from, Math.Min(to, limit), width, node);
        if (from <= limit && limit < to && AtLeast(limit) is > 0 and double atom)
        {
            node(limit, atom);
        }
    }

    internal override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(LimitedLaw), limit);
        gross.Describe(writer);
    }
}
