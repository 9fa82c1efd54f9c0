using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Integrates polynomials against a claim law to rounding error, wherever its atoms and kinks lie.</summary>
internal sealed class ClaimMeasure
{
    private readonly (double Share, Distribution Law, AtomTree? Atoms)[] _parts;

    public ClaimMeasure(Distribution law, CancellationToken cancellation)
    {
        Law = law;
        Maximum = law.Maximum;
        _parts = [.. law.Components.Select(part => (part.Weight, part.Law, part.Law is DiscreteLaw atoms ? new AtomTree(atoms, cancellation) : null))];
    }

    public Distribution Law { get; }

    public double Maximum { get; }

    public long Bytes => _parts.Sum(part => 200 + (part.Atoms?.Bytes ?? 0));

    /// <summary>Fills the rule with points that stand for the law on [from, to).</summary>
    public void Sample(double from, double to, PointRule rule)
    {
        rule.Clear();
        for (int i = 0; i < _parts.Length && from < to && from <= Maximum; i++)
        {
            Sample(_parts[i], from, to, rule);
        }
    }

    /// <summary>The atoms strictly between two points, unless there are more than <paramref name="most"/>.</summary>
    public IEnumerable<double> FewAtoms(double from, double to, int most) => _parts.Select(part => part.Law).OfType<DiscreteLaw>().SelectMany(atoms =>
        (atoms.FirstFrom(Math.BitIncrement(from)), atoms.FirstFrom(to)) is var (first, end) && first < end && end - first <= most ? atoms.Values[first..end] : []);

    /// <summary>∫Lₖ(x)·P(X &gt; x)dx over an interval, which may be far narrower than it is distant, for at most twice <see cref="Basis.Modes"/> values of k.</summary>
    public void SurvivalMoments(double from, double width, Span<double> moments, PointRule rule)
    {
        double to = Math.Max(from + width, Math.BitIncrement(from)), lower = 0;

        // By parts. (t·Lₖ)′ = (k + 1)Lₖ + Σⱼ(2j + 1)Lⱼ over j < k turns the moments of t·Lₖ into those of ∫Lₖ.
        Sample(from, to, rule);
        rule.Moments(from, to, moments, ramped: true);
        for (int k = 0; k < moments.Length; k++)
        {
            moments[k] = (moments[k] - lower) / (k + 1);
            lower += ((2 * k) + 1) * moments[k];
        }

        moments[0] += Law.AtLeast(to);
        Vectors.Scale(moments, width);
    }

    /// <summary>E[Yʲ·e^(−decay·Y); Y ≥ 0] for Y = X − level and j from 0 to <paramref name="power"/>.</summary>
    public double[] ExcessMoments(double level, int power, double decay, PointRule rule)
    {
        var moments = new double[power + 1];
        foreach (var part in _parts)
        {
            // A power tail has its moments in closed form, and reaches beyond what quadrature can.
            bool isPower = decay == 0 && double.IsFinite(part.Law.TailIndex);
            double end = isPower ? Math.Max(level, (part.Law as ParetoTypeOneLaw)?.Min ?? 0) : double.PositiveInfinity;
            foreach (var (from, to) in DecayPanels(level, end, decay))
            {
                rule.Clear();
                Sample(part, from, to, rule);
                for (int i = 0; i < rule.Count; i++)
                {
                    double excess = rule.Points[i] - level, term = rule.Weights[i] * Math.Exp(-decay * excess);
                    for (int j = 0; j <= power; j++, term *= excess)
                    {
                        moments[j] += term;
                    }
                }
            }

            if (isPower)
            {
                double[] tail = PowerTail(part.Law, end, power);
                for (int j = 0; j <= power; j++)
                {
                    moments[j] += part.Share * Shifted(tail, j, end - level);
                }
            }
        }

        return moments;
    }

    /// <summary>The moment of Y + shift of the given order, from those of Y.</summary>
    public static double Shifted(double[] moments, int order, double shift)
    {
        double sum = 0, binomial = 1;
        for (int j = 0; j <= order; binomial *= (order - j) / (j + 1.0), j++)
        {
            sum = (sum * shift) + (binomial * moments[j]);
        }

        return sum;
    }

    /// <summary>Pieces of [from, to) on which e^(−decay·(x − from)) is a polynomial of degree 20 to rounding, or is negligible.</summary>
    public static IEnumerable<(double From, double To)> DecayPanels(double from, double to, double decay)
    {
        for (double start = from, reach = 6; start < to; reach *= 2)
        {
            double end = decay == 0 || reach > 800 ? to : Math.Min(to, from + (reach / decay));
            yield return (start, end);
            start = end;
        }
    }

    private static double[] PowerTail(Distribution law, double level, int power)
    {
        var moments = new double[power + 1];
        moments[0] = law.Survival(level);
        for (int j = 1; j <= power && moments[0] > 0; j++)
        {
            moments[j] = moments[j - 1] * j * (law.StopLoss(level) / moments[0]) * (law.TailIndex - 1) / (law.TailIndex - j);
        }

        return moments;
    }

    private static void Sample((double Share, Distribution Law, AtomTree? Atoms) part, double from, double to, PointRule rule)
    {
        if (part.Atoms is not null)
        {
            part.Atoms.Sample(from, to, part.Share, rule);
        }
        else
        {
            part.Law.Discretise(from, to, double.PositiveInfinity, (x, weight) => rule.Add(x, part.Share * weight));
        }
    }
}
