namespace RuinService.Core.Questions.Targets;

/// <summary>Samples, with errors, of a probability that falls as z grows, and where they say it crosses a target.</summary>
/// <remarks>z is interpolated as a polynomial in the logarithm of the probability, of the degree whose error is least.</remarks>
internal sealed class FallingCurve
{
    private const int MostNodes = 9;

    // Three degrees must agree, and with a margin: the farthest nodes say little about the curve near the crossing.
    private const double Caution = 8;

    // Nodes nearer to each other than this many errors would only magnify the noise.
    private const double Spacing = 3;

    private static readonly Comparer<Sample> ByPosition = Comparer<Sample>.Create((a, b) => a.Z.CompareTo(b.Z));

    private readonly List<Sample> _samples = [];

    public void Add(double z, double value, double error)
    {
        var sample = new Sample(z, value, error);
        int index = _samples.BinarySearch(sample, ByPosition);
        if (index < 0)
        {
            _samples.Insert(~index, sample);
        }
    }

    /// <summary>Needs at least one sample.</summary>
    public Crossing Cross(double target)
    {
        int first = 0;
        for (int end = _samples[0].Value <= target ? 0 : _samples.Count; first < end;)
        {
            int middle = (first + end) / 2;
            (first, end) = _samples[middle].Value > target ? (middle + 1, end) : (first, middle);
        }

        int above = first == 0 ? -1 : _samples.FindLastIndex(first - 1, sample => sample.Value - sample.Error > target);
        int below = _samples.FindIndex(first, sample => sample.Value + sample.Error <= target);
        var crossing = new Crossing(
            first > 0 ? _samples[first - 1].Z : double.NegativeInfinity,
            first < _samples.Count ? _samples[first].Z : double.PositiveInfinity,
            above < 0 ? 0 : _samples[above].Z,
            below < 0 ? double.PositiveInfinity : _samples[below].Z);
        return Interpolate(crossing, Nodes(first, target));
    }

    private static Crossing Interpolate(Crossing crossing, List<Node> nodes)
    {
        double last = double.NaN, lastChange = double.PositiveInfinity;
        for (int count = 1; count <= nodes.Count; count++)
        {
            var (z, blur) = Lagrange(nodes, count, 0);
            double change = count == 1 ? double.PositiveInfinity : Math.Abs(z - last);
            double noise = Math.Abs(Lagrange(nodes, count, blur).Z - Lagrange(nodes, count, -blur).Z) / 2, truncation = Caution * (change + lastChange);
            if (count == 2 || truncation + noise < crossing.Truncation + crossing.Noise)
            {
                crossing = crossing with { Z = z, Truncation = truncation, Noise = noise };
            }

            (last, lastChange) = (z, change);
        }

        return crossing;
    }

    // The value at y, and the error in y that the errors of the nodes amount to. Positions count from the first node to keep their digits.
    private static (double Z, double Blur) Lagrange(List<Node> nodes, int count, double y)
    {
        double offset = 0, blur = 0;
        for (int i = 0; i < count; i++)
        {
            double weight = 1;
            for (int j = 0; j < count; j++)
            {
                weight *= j == i ? 1 : (y - nodes[j].Y) / (nodes[i].Y - nodes[j].Y);
            }

            offset += weight * (nodes[i].Z - nodes[0].Z);
            blur += Math.Abs(weight) * nodes[i].Blur;
        }

        return (nodes[0].Z + offset, blur);
    }

    // Outwards from the crossing, nearest in value first. Where ruin is certain the curve is flat, and says nothing of its course beyond.
    private List<Node> Nodes(int first, double target)
    {
        Node At(int i) => i < 0 || i >= _samples.Count || _samples[i].Value >= 1 || !(_samples[i].Error < _samples[i].Value / 2)
            ? new Node(0, double.PositiveInfinity, 0)
            : new Node(_samples[i].Z, Math.Log(_samples[i].Value) - Math.Log(target), (_samples[i].Error / _samples[i].Value) + (-Math.Log(target) * 2e-16) + 4e-16);

        List<Node> nodes = [];
        for (int left = first - 1, right = first; nodes.Count < MostNodes;)
        {
            Node next = Math.Abs(At(left).Y) < Math.Abs(At(right).Y) ? At(left--) : At(right++);
            if (double.IsInfinity(next.Y))
            {
                break;
            }

            if (nodes.TrueForAll(node => Math.Abs(node.Y - next.Y) > Spacing * (node.Blur + next.Blur)))
            {
                nodes.Add(next);
            }
        }

        return nodes;
    }

    private readonly record struct Sample(double Z, double Value, double Error);

    // Y is the logarithm of the value over the target, and Blur its error.
    private readonly record struct Node(double Z, double Y, double Blur);
}

/// <summary>Where a <see cref="FallingCurve"/> meets a target.</summary>
/// <param name="Low">The sample just before the crossing; −∞ if there is none.</param>
/// <param name="High">The sample just after it; +∞ if there is none.</param>
/// <param name="SureLow">The last sample that is above the target whatever its error, or 0.</param>
/// <param name="SureHigh">The first sample that meets the target whatever its error, or +∞.</param>
internal readonly record struct Crossing(double Low, double High, double SureLow, double SureHigh)
{
    /// <summary>The interpolated position; NaN if the samples are too few.</summary>
    public double Z { get; init; } = double.NaN;

    /// <summary>The error of <see cref="Z"/> that nearer samples would remove.</summary>
    public double Truncation { get; init; } = double.PositiveInfinity;

    /// <summary>The error of <see cref="Z"/> that comes from the errors of the samples.</summary>
    public double Noise { get; init; }
}
