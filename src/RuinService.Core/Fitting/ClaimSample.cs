using RuinService.Numerics;

namespace RuinService.Core.Fitting;

/// <summary>Sorted claims, and a few thousand weighted points that stand in for them while a likelihood is searched.</summary>
/// <remarks>
/// Each run of nearly equal claims becomes the two-point Gauss rule of its own empirical law, which keeps three moments.
/// A search then costs the same for a million claims as for a few thousand.
/// </remarks>
internal sealed class ClaimSample
{
    private const int Runs = 1024;

    public ClaimSample(double[] sorted, double threshold, CancellationToken cancellation)
    {
        (Sorted, Threshold, Cancellation) = (sorted, threshold, cancellation);
        SmallestExcess = Array.Find(sorted, claim => claim > threshold) - threshold;
        double widest = Math.Pow((sorted[^1] - threshold) / SmallestExcess, 1.0 / Runs);
        List<(double, double)> points = [];
        for (int from = 0, to = 0; from < sorted.Length; from = to)
        {
            while (to < sorted.Length && to - from <= sorted.Length / Runs && sorted[to] - threshold <= widest * (sorted[from] - threshold))
            {
                to++;
            }

            Condense(sorted.AsSpan(from..to), points);
        }

        Points = [.. points];
        MeanExcess = Mean(excess => excess);
    }

    public double[] Sorted { get; }

    public double Threshold { get; }

    public CancellationToken Cancellation { get; }

    public int Count => Sorted.Length;

    /// <summary>Amounts above the threshold, with weights that add up to 1.</summary>
    public (double Excess, double Weight)[] Points { get; }

    /// <summary>The least excess that is not 0.</summary>
    public double SmallestExcess { get; }

    public double MeanExcess { get; }

    /// <summary>The mean of a smooth function of the excess over the threshold.</summary>
    public double Mean(Func<double, double> ofExcess)
    {
        Cancellation.ThrowIfCancellationRequested();
        CompensatedSum sum = default;
        foreach (var (excess, weight) in Points)
        {
            sum.Add(weight * ofExcess(excess));
        }

        return sum.Value;
    }

    /// <summary>The mean and variance of ln(X/unit).</summary>
    public (double Mean, double Variance) LogMoments(double unit)
    {
        double mean = Mean(excess => Math.Log((Threshold + excess) / unit));
        return (mean, Mean(excess => Math.Pow(Math.Log((Threshold + excess) / unit) - mean, 2)));
    }

    private void Condense(ReadOnlySpan<double> run, List<(double, double)> points)
    {
        double start = run[0], width = run[^1] - start, share = (double)run.Length / Count;
        if (width == 0)
        {
            points.Add((start - Threshold, share));
            return;
        }

        double mean = 0, second = 0, third = 0;
        foreach (double claim in run)
        {
            mean += (claim - start) / width / run.Length;
        }

        foreach (double claim in run)
        {
            double deviation = ((claim - start) / width) - mean;
            second += deviation * deviation / run.Length;
            third += deviation * deviation * deviation / run.Length;
        }

        double shift = third / (2 * second), reach = Math.Sqrt(second + (shift * shift));
        points.Add((start - Threshold + (width * (mean + shift - reach)), share * (reach + shift) / (2 * reach)));
        points.Add((start - Threshold + (width * (mean + shift + reach)), share * (reach - shift) / (2 * reach)));
    }
}
