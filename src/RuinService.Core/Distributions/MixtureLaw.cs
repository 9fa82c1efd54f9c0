using RuinService.Core.Caching;

namespace RuinService.Core.Distributions;

/// <summary>Two or more distinct laws, none of them a mixture, each with a positive weight.</summary>
internal sealed class MixtureLaw : Distribution
{
    private readonly (double Weight, Distribution Law)[] _parts;

    private MixtureLaw((double Weight, Distribution Law)[] parts) => _parts = parts;

    internal override IReadOnlyList<(double Weight, Distribution Law)> Components => _parts;

    internal override double TailIndex => _parts.Min(part => part.Law.TailIndex);

    internal override double DecayRate => _parts.Min(part => part.Law.DecayRate);

    internal override double Maximum => _parts.Max(part => part.Law.Maximum);

    internal override bool IsSmooth => _parts.All(part => part.Law.IsSmooth);

    internal override long PhaseCount => _parts.All(part => part.Law.IsRational) ? _parts.Sum(part => part.Law.PhaseCount) : 0;

    /// <summary>Flattens nested mixtures and merges equal laws, so that a mixture of one law is that law.</summary>
    public static Distribution Of(IEnumerable<(double Weight, Distribution Law)> parts)
    {
        var merged = new OrderedDictionary<Distribution, double>(SameLaw.Comparer);
        foreach (var (weight, law) in parts)
        {
            foreach (var (share, component) in law.Components)
            {
                if (weight * share > 0)
                {
                    merged[component] = merged.GetValueOrDefault(component) + (weight * share);
                }
            }
        }

        return merged.Count == 1 ? merged.GetAt(0).Key : new MixtureLaw([.. merged.Select(part => (part.Value, part.Key))]);
    }

    public override double Moment(int order) => Mix(law => law.Moment(order));

    public override double Survival(double x) => Math.Min(1, Mix(law => law.Survival(x)));

    public override double Cdf(double x) => Math.Min(1, Mix(law => law.Cdf(x)));

    internal override double AtLeast(double x) => Mix(law => law.AtLeast(x));

    internal override double Probability(double from, double to) => Mix(law => law.Probability(from, to));

    internal override double StopLoss(double retention) => Mix(law => law.StopLoss(retention));

    internal override double MgfExcess(double r, double from = 0, double to = double.PositiveInfinity) => Mix(law => law.MgfExcess(r, from, to));

    internal override double TiltedMoment(double r, int order, double from = 0, double to = double.PositiveInfinity) =>
        Mix(law => law.TiltedMoment(r, order, from, to));

    internal override Distribution Scaled(double factor) => Of(_parts.Select(part => (part.Weight, part.Law.Scaled(factor))));

    internal override Distribution Limited(double limit) => Of(_parts.Select(part => (part.Weight, part.Law.Limited(limit))));

    internal override void Discretise(double from, double to, double width, Action<double, double> node)
    {
        foreach (var (share, law) in _parts)
        {
            law.Discretise(from, to, width, (x, weight) => node(x, share * weight));
        }
    }

    internal override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(MixtureLaw), Array.ConvertAll(_parts, part => part.Weight));
        foreach (var (_, law) in _parts)
        {
            law.Describe(writer);
        }
    }

    private double Mix(Func<Distribution, double> value)
    {
        double sum = 0;
        foreach (var (weight, law) in _parts)
        {
            sum += weight * value(law);
        }

        return sum;
    }
}
