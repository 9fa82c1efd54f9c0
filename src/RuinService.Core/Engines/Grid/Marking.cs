namespace RuinService.Core.Engines.Grid;

/// <summary>Which elements stand between a <see cref="Comparison"/> and the accuracy that is asked at some heights.</summary>
internal sealed class Marking
{
    private readonly Comparison _comparison;
    private readonly Accuracy _accuracy;
    private readonly Mesh _mesh;
    private readonly List<(int Element, double First, double Last)> _asked;

    public Marking(Comparison comparison, double[] heights, Accuracy accuracy)
    {
        (_comparison, _accuracy, _mesh) = (comparison, accuracy, comparison.Answer.Mesh);
        _asked = [.. heights.GroupBy(_mesh.Locate).Select(group => (group.Key, group.First(), group.Last()))];
        Direct = new bool[comparison.Elements];
        Unresolved = new bool[comparison.Elements];
        Influence = new double[comparison.Elements];
        for (int i = 0; i < comparison.Answer.PayoffCount * comparison.Answer.System.Arrivals.StateCount; i++)
        {
            var (state, payoff) = Math.DivRem(i, comparison.Answer.PayoffCount);
            Judge(payoff, state);
        }
    }

    /// <summary>The largest ratio of an error that refinement can remove to what is allowed.</summary>
    public double Shortfall { get; private set; }

    /// <summary>The elements that hold a height and are too rough for it.</summary>
    public bool[] Direct { get; }

    public bool[] Unresolved { get; }

    /// <summary>For each element, its relative roughness as far as it can reach a height whose error comes from elsewhere.</summary>
    public double[] Influence { get; }

    /// <summary>Whether the values depend on where the mesh ends.</summary>
    public bool NeedsHigherTop { get; private set; }

    private void Judge(int payoff, int state)
    {
        var polluted = new double[_comparison.Elements];
        int highest = -1;
        foreach (var (e, first, last) in _asked)
        {
            Difference own = _comparison.At(payoff, state, e);
            double value = Math.Min(Magnitude(payoff, state, e, first), Magnitude(payoff, state, e, last));
            double allowed = Math.Max(0.9 * _accuracy.Allowed(value) - own.Rounding, own.Rounding);
            Shortfall = Math.Max(Shortfall, own.Gap / allowed);
            if (own.Gap > allowed)
            {
                Direct[e] |= own.Roughness > 0.3 * allowed;
                if (own.Roughness <= 0.3 * allowed || own.Shift > Math.Max(0.2 * allowed, own.Roughness / 2))
                {
                    (polluted[e], highest) = (allowed / _accuracy.Relative, e);
                }
            }
        }

        if (highest >= 0)
        {
            Trace(e => _comparison.At(payoff, state, e), polluted, highest);
        }
    }

    // Errors travel up in proportion to the value, and down with the probability of getting there.
    private void Trace(Func<int, Difference> at, double[] polluted, int highest)
    {
        var influence = new double[polluted.Length];
        double pull = 0;
        for (int e = 0; e < influence.Length; e++)
        {
            pull = polluted[e] > 0 ? Math.Max(pull, 1 / polluted[e]) : pull * Math.Min(1, _comparison.Answer.Found.Passage[e]);
            influence[e] = Math.Max(0, at(e).Roughness - at(e).Rounding) * (e <= highest ? Relative(at(e)) : Math.Min(Relative(at(e)), pull));
        }

        Difference asked = at(highest), top = at(influence.Length - 1);
        NeedsHigherTop |= !asked.IsUnresolved && top.Gap * pull > 0.1 * _accuracy.Relative && top.Gap > 5 * top.Roughness && top.Gap * asked.Size > 2 * asked.Shift * top.Size;

        // What lies below an accurate element has done no harm, unless claims jump over that and nothing above it is to blame.
        int clean = Array.FindIndex(polluted, size => size > 0);
        while (clean >= 0 && (polluted[clean] > 0 || (at(clean).Gap - at(clean).Rounding) * Relative(at(clean)) > 0.05 * _accuracy.Relative))
        {
            clean--;
        }

        for (int e = influence[(clean + 1)..].Max() > 0.1 * _accuracy.Relative ? clean + 1 : 0; e < influence.Length; e++)
        {
            Influence[e] = Math.Max(Influence[e], influence[e]);
            Unresolved[e] |= at(e).IsUnresolved;
        }
    }

    private double Relative(Difference difference) => 1 / Math.Max(difference.Size, _accuracy.Allowed(0) / _accuracy.Relative);

    private double Magnitude(int payoff, int state, int e, double height)
    {
        double Part(int i) => Basis.Value(_comparison.Answer.Series(payoff, i, e), (height - _mesh.Nodes[e]) / _mesh.Width(e));
        int partner = _comparison.Answer.System.Partner(state);
        return double.Hypot(Part(state), partner == state ? 0 : Part(partner));
    }
}
