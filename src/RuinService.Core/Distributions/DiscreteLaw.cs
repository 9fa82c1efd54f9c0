using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>Finitely many atoms: a list of losses, or one fixed value.</summary>
internal sealed class DiscreteLaw : Distribution
{
    // The mass from each atom on, with a last 0.
    private readonly double[] _tail;
    private readonly double _mean;

    private DiscreteLaw(double[] values, double[] weights)
    {
        Values = values;
        Weights = weights;
        _tail = new double[values.Length + 1];
        CompensatedSum mass = default, mean = default;
        for (int i = values.Length - 1; i >= 0; i--)
        {
            mass.Add(weights[i]);
            mean.Add(weights[i] * values[i]);
            _tail[i] = i == 0 ? 1 : Math.Min(1, mass.Value);
        }

        _mean = mean.Value;
    }

    /// <summary>Rising and distinct. The first may be 0.</summary>
    public double[] Values { get; }

    /// <summary>Positive, adding up to 1.</summary>
    public double[] Weights { get; }

    internal override double Maximum => Values[^1];

    internal override double DecayRate => double.PositiveInfinity;

    internal override bool IsSmooth => false;

    /// <summary>Sorts both arrays in place and merges equal values. No weights means equal ones.</summary>
    public static DiscreteLaw Of(double[] values, double[]? weights)
    {
        weights ??= [.. Enumerable.Repeat(1.0, values.Length)];
        Array.Sort(values, weights);
        CompensatedSum total = default;
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            total.Add(weights[i]);
            if (count > 0 && values[count - 1] == values[i])
            {
                weights[count - 1] += weights[i];
            }
            else if (weights[i] > 0)
            {
                (values[count], weights[count]) = (values[i], weights[i]);
                count++;
            }
        }

        return new DiscreteLaw(values[..count], Array.ConvertAll(weights[..count], weight => weight / total.Value));
    }

    public override double Moment(int order) => order == 1 ? _mean : TiltedMoment(0, order);

    public override double Survival(double x) => _tail[FirstFrom(Math.BitIncrement(x))];

    public override double Cdf(double x) => 1 - Survival(x);

    internal override double AtLeast(double x) => _tail[FirstFrom(x)];

    internal override double Probability(double from, double to) => AtLeast(from) - AtLeast(to);

    internal override double StopLoss(double retention)
    {
        CompensatedSum sum = default;
        Discretise(retention, double.PositiveInfinity, 0, (x, weight) => sum.Add(weight * (x - retention)));
        return sum.Value;
    }

    internal override Distribution Scaled(double factor) => Of(Array.ConvertAll(Values, x => x * factor), [.. Weights]);

    internal override Distribution Limited(double limit) => Of(Array.ConvertAll(Values, x => Math.Min(x, limit)), [.. Weights]);

    internal override void Discretise(double from, double to, double width, Action<double, double> node)
    {
        for (int i = FirstFrom(from); i < Values.Length && Values[i] < to; i++)
        {
            node(Values[i], Weights[i]);
        }
    }

    internal override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(DiscreteLaw), Values);
        writer.Write(nameof(Weights), Weights);
    }

    /// <summary>The index of the first atom at or above x.</summary>
    public int FirstFrom(double x) => Array.BinarySearch(Values, x) is var index && index >= 0 ? index : ~index;
}
