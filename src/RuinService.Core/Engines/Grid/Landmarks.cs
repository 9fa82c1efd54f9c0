using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Grid;

/// <summary>Where the solution is known not to be smooth, from which a first mesh is made.</summary>
internal sealed class Landmarks
{
    private const int MostCorners = 24;
    private const double Widest = 1e250;

    // Lighter atoms are left to the correction for kinks and to refinement.
    private const double Heavy = 1.0 / MostCorners;

    private readonly RiskProcess _process;
    private readonly double[] _corners;

    public Landmarks(RiskProcess process)
    {
        _process = process;
        Distribution[] laws = StateSystem.Laws(process);
        _corners = [.. laws.SelectMany(law => Corners(law, 1)).Where(x => x > 0).Distinct().Take(MostCorners)];
        double[] sizes = [.. laws.SelectMany(law => law.Components).Select(part => Median(part.Law)).Where(size => size > 0).DefaultIfEmpty(1)];
        Scale = sizes.Min();
        Reach = 2 * (process.Layers[^1].Bottom + laws.SelectMany(law => law.Components).Select(part => part.Law.Maximum).Where(double.IsFinite).Concat(_corners).Append(8 * sizes.Max()).Max());
        Require(Reach);
    }

    /// <summary>The size of a small claim.</summary>
    public double Scale { get; }

    /// <summary>A height well above every threshold and kink.</summary>
    public double Reach { get; }

    /// <summary>Refuses a height that a mesh cannot reach in double precision.</summary>
    public double Require(double height) => height < Widest && Scale > 1 / Widest && height / Scale < Widest
        ? height
        : throw new UnanswerableException("The surplus, the thresholds and the claim sizes are too large, too small or too far apart for double precision. Use less extreme values or another unit of money.");

    /// <summary>The thresholds, the corners of the laws above each, and sums of these, with elements that double in width away from them.</summary>
    public double[] Nodes(double top, bool withCorners)
    {
        List<double> marks = [.. _process.Layers.Select(layer => layer.Bottom)];
        double[] latest = [.. marks];
        for (int order = 1; order <= 4 && withCorners; order++)
        {
            latest = [.. Apart(marks, latest.SelectMany(mark => _corners.Select(corner => mark + corner)).Where(x => x < top))];
            if (marks.Count + latest.Length > _process.Layers.Count + MostCorners)
            {
                break;
            }

            marks.AddRange(latest);
        }

        marks.Sort();
        List<double> nodes = [.. marks, .. Graded(marks[^1], top, Scale, 2), top];
        for (int i = 1; i < marks.Count; i++)
        {
            double middle = (marks[i - 1] + marks[i]) / 2;
            nodes.AddRange(Graded(marks[i - 1], middle, Scale, 4).Concat(Graded(marks[i], middle, 4 * Scale, 4)));
        }

        // Diffusion has a boundary layer at 0, and absolute ruin a power of the height.
        double finest = RuinLevel.IsSingular(_process) ? Scale / 256 : _process.Volatility > 0 ? Math.Max(1e-14 * Scale, _process.Volatility * _process.Volatility / _process.Income) : Scale;
        nodes.AddRange(Graded(0, nodes.Where(node => node > 0).Min(), finest, 4));
        return [.. nodes.Order().Distinct()];
    }

    /// <summary>The nodes that the payoffs need beside those of a mesh.</summary>
    public IEnumerable<double> For(IEnumerable<Payoff> payoffs, double[] nodes) => Apart(
        nodes,
        payoffs.SelectMany(payoff => (payoff.DeficitAbove ?? payoff.DeficitWithin) is double deficit
            ? _corners.Select(corner => corner - deficit).Where(x => x > 0)
            : payoff.SurplusDecay > 0 ? Graded(0, Scale, 2 / payoff.SurplusDecay, 2) : [])).Take(2 * MostCorners);

    private static IEnumerable<double> Corners(Distribution law, double share) => law switch
    {
        DiscreteLaw atoms => atoms.Values.Where((_, i) => share * atoms.Weights[i] >= Heavy),
        LimitedLaw limited => Corners(limited.Gross, share).Where(x => x < limited.Maximum).Append(limited.Maximum),
        UniformLaw uniform => [uniform.Min, uniform.Maximum],
        ParetoTypeOneLaw pareto => [pareto.Min],
        MixtureLaw => law.Components.SelectMany(part => Corners(part.Law, share * part.Weight)),
        _ => [],
    };

    /// <summary>The median of the claims that are not 0, to within a factor of 2.</summary>
    public static double Median(Distribution law)
    {
        double half = law.Survival(0) / 2, size = double.IsFinite(law.Mean) ? law.Mean : (law as ParetoTypeOneLaw)?.Min ?? 1;
        while (size is > 0 and < 1e280 && law.Survival(size) > half)
        {
            size *= 2;
        }

        for (int step = 0; step < 20 && size > 0 && law.Survival(size / 2) <= half; step++)
        {
            size /= 2;
        }

        return size;
    }

    // Points at growing distances from a mark, which stay clear of the limit.
    private static IEnumerable<double> Graded(double mark, double limit, double first, double ratio)
    {
        for (double distance = Math.Max(first, 1e-10 * mark); 1.3 * distance < Math.Abs(limit - mark); distance *= ratio)
        {
            yield return mark + Math.CopySign(distance, limit - mark);
        }
    }

    // Sums that differ by rounding would make elements of no width.
    private static List<double> Apart(IReadOnlyList<double> taken, IEnumerable<double> candidates)
    {
        List<double> kept = [];
        foreach (double x in candidates.Take(4 * MostCorners * MostCorners))
        {
            if (taken.Concat(kept).All(other => Math.Abs(x - other) > 1e-9 * x))
            {
                kept.Add(x);
            }
        }

        return kept;
    }
}
