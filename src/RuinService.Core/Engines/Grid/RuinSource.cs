using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Integrals of ω(x) = E[payoff; X &gt; x], what one claim at height x pays by ruining. It remembers them, and is for one thread.</summary>
internal sealed class RuinSource(ClaimMeasure claims, Payoff payoff)
{
    private const int MostDoublings = 600;

    private static readonly GaussRule Rule = GaussRule.Of(20);

    private readonly Dictionary<(double, double, int), double[]> _known = [];
    private readonly Dictionary<double, double> _tails = [];
    private readonly PointRule _claims = new();
    private readonly PointRule _heights = new();

    /// <summary>From this height on no claim ruins.</summary>
    public double Reach => claims.Maximum;

    private bool IsIndicator => payoff is { WeighsSurplus: false, DeficitPower: 0, DeficitDecay: 0 };

    /// <summary>∫Lₖ·ω over [from, to] for the first values of k.</summary>
    public double[] Moments(double from, double to, int count = Basis.Modes)
    {
        if (!_known.TryGetValue((from, to, count), out double[]? moments))
        {
            _known[(from, to, count)] = moments = Integrate(from, to, count);
        }

        return moments;
    }

    /// <summary>The <see cref="Moments"/> of an interval that may be too narrow for its end to be exact. They are not remembered.</summary>
    public double[] Along(double from, double width, int count = Basis.Modes)
    {
        double to = Math.Max(from + width, Math.BitIncrement(from));
        double[] moments = Integrate(from, to, count);
        Vectors.Scale(moments, width / (to - from));
        return moments;
    }

    /// <summary>ω(0).</summary>
    public double AtZero()
    {
        double above = payoff.DeficitAbove ?? 0, within = payoff.DeficitWithin ?? double.PositiveInfinity;
        return !payoff.Counts(0) || payoff.SurplusPower > 0 ? 0
            : IsIndicator ? Math.Max(0, claims.Law.Survival(above) - (double.IsFinite(within) ? claims.Law.Survival(within) : 0))
            : claims.ExcessMoments(double.Epsilon, payoff.DeficitPower, payoff.DeficitDecay, _claims)[^1];
    }

    /// <summary>∫ω from a positive height on, over doubling intervals. Under a power tail these end as a geometric series.</summary>
    public double Beyond(double height)
    {
        if (_tails.TryGetValue(height, out double sum))
        {
            return sum;
        }

        double from = height, last = 0, ratio = 0, rest = 0;
        for (int k = 0; k < MostDoublings && from < 1e300 && claims.Law.Survival(from) > 0; k++, from *= 2)
        {
            double term = Integrate(from, 2 * from, 1)[0], next = last > 0 ? term / last : 0;
            sum += term;
            rest = next < 1 ? term * next / (1 - next) : 0;
            if (k >= 56 && next < 1 && (rest <= 1e-17 * sum || Math.Abs(next - ratio) < 1e-13))
            {
                break;
            }

            (last, ratio) = (term, next);
        }

        return _tails[height] = sum + (claims.Law.Survival(from) > 0 || from >= 1e300 ? rest : 0);
    }

    private double[] Integrate(double from, double to, int count)
    {
        var moments = new double[count];
        double above = payoff.DeficitAbove ?? 0;
        if (!payoff.Counts(0) || from >= claims.Maximum || above >= payoff.DeficitWithin)
        {
            return moments;
        }

        if (!IsIndicator)
        {
            _heights.Clear();
            foreach (var (start, end) in ClaimMeasure.DecayPanels(from, to, payoff.SurplusDecay))
            {
                AddPenalty(start, end);
            }

            _heights.Moments(from, to, moments);
            return moments;
        }

        if (payoff.DeficitWithin - above < to - from)
        {
            AddWindow(from, to, above, payoff.DeficitWithin!.Value, moments);
            return moments;
        }

        AddSurvival(from, to, above, 1, moments);
        if (payoff.DeficitWithin is double within)
        {
            AddSurvival(from, to, within, -1, moments);
        }

        return moments;
    }

    private void AddSurvival(double from, double to, double shift, double sign, double[] moments)
    {
        Span<double> part = stackalloc double[moments.Length];
        claims.SurvivalMoments(from + shift, to - from, part, _claims);
        Vectors.AddScaled(moments, sign, part);
    }

    // A difference of two survival functions would cancel where the window of deficits is narrow.
    private void AddWindow(double from, double to, double above, double within, double[] moments)
    {
        GaussRule rule = GaussRule.Of((moments.Length + 1) / 2);
        double[] ends = [from + above, from + within, to + above, to + within];
        _heights.Clear();
        for (int piece = 0; piece < 3; piece++)
        {
            claims.Sample(ends[piece], ends[piece + 1], _claims);
            _claims.Compress(ends[piece], ends[piece + 1], moments.Length + 1);
            for (int i = 0; i < _claims.Count; i++)
            {
                double claim = _claims.Points[i], least = Math.Max(above, claim - to), span = Math.Min(within, claim - from) - least;
                for (int j = 0; j < rule.Nodes.Length; j++)
                {
                    _heights.Add(claim - least - (span * rule.Nodes[j]), _claims.Weights[i] * span * rule.Weights[j]);
                }
            }
        }

        _heights.Moments(from, to, moments);
    }

    private void AddPenalty(double from, double to)
    {
        AddHeights(from, to, claims.ExcessMoments(to, payoff.DeficitPower, payoff.DeficitDecay, _claims));
        var atom = new double[payoff.DeficitPower + 1];
        foreach (var (start, end) in ClaimMeasure.DecayPanels(from, to, payoff.DeficitDecay))
        {
            claims.Sample(start, end, _claims);
            _claims.Compress(start, end, 2 * Basis.Modes);
            for (int i = 0; i < _claims.Count; i++)
            {
                atom[0] = _claims.Weights[i];
                AddHeights(from, _claims.Points[i], atom);
            }
        }
    }

    // The payoff at heights in [from, level] of claims whose excess over the level has these moments.
    private void AddHeights(double from, double level, double[] excess)
    {
        foreach (var (near, far) in ClaimMeasure.DecayPanels(0, level - from, payoff.DeficitDecay))
        {
            for (int i = 0; i < Rule.Nodes.Length; i++)
            {
                double depth = near + ((far - near) * Rule.Nodes[i]), height = level - depth;
                double weight = Math.Exp(-(payoff.DeficitDecay * depth) - (payoff.SurplusDecay * height)) * ClaimMeasure.Shifted(excess, payoff.DeficitPower, depth);
                for (int k = 0; k < payoff.SurplusPower; k++)
                {
                    weight *= height;
                }

                _heights.Add(height, weight * (far - near) * Rule.Weights[i]);
            }
        }
    }
}
