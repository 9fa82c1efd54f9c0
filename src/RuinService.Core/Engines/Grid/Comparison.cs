using RuinService.Numerics;
using static RuinService.Core.Engines.Grid.Basis;

namespace RuinService.Core.Engines.Grid;

/// <summary>A solution beside its check, which has fewer modes and a lower top, element by element.</summary>
internal sealed class Comparison
{
    private readonly Difference[][] _differences;

    public Comparison(Solution answer, Solution check)
    {
        Answer = answer;
        Elements = check.Elements;
        int states = answer.System.Count;
        _differences = new Difference[answer.PayoffCount * states][];
        for (int i = 0; i < _differences.Length; i++)
        {
            _differences[i] = Compare(answer, check, i / states, i % states);
        }
    }

    public Solution Answer { get; }

    /// <summary>The elements that both have.</summary>
    public int Elements { get; }

    /// <summary>The two parts of a complex value are taken together.</summary>
    public Difference At(int payoff, int state, int element)
    {
        StateSystem system = Answer.System;
        Difference own = _differences[(payoff * system.Count) + state][element], other = _differences[(payoff * system.Count) + system.Partner(state)][element];
        return system.Partner(state) == state
            ? own
            : new Difference(own.Size + other.Size, own.Gap + other.Gap, own.Shift + other.Shift, own.Roughness + other.Roughness, own.Rounding + other.Rounding);
    }

    private static Difference[] Compare(Solution answer, Solution check, int payoff, int state)
    {
        var differences = new Difference[check.Elements];
        Span<double> fine = stackalloc double[Modes], coarse = stackalloc double[Modes];
        double rounding = 0, largest = Math.Abs(answer.Series(payoff, state, 0)[0]);
        for (int e = answer.Elements - 1; e >= 0; e--)
        {
            // An error in the rate of decay grows with the logarithm of the value.
            double size = Vectors.AbsoluteSum(answer.Series(payoff, state, e)), decay = size > 0 && size < largest ? Math.Log(largest) - Math.Log(size) : 0;
            rounding = Math.Max((4e-13 + ((answer.Found.Rounding[e] + 4e-15) * (4 + (2 * decay)))) * size, Math.Min(1, answer.Found.Passage[e]) * rounding);

            // Between layers that each push the surplus toward the other, rounding can swamp the rare ways out, and the value itself is no guide.
            rounding = answer.Found.Rounding[e] > 0.01 ? Math.Max(rounding, 10 * largest) : rounding;
            if (e >= check.Elements)
            {
                continue;
            }

            double left = Smooth(answer, payoff, state, e, fine, out double top);
            Smooth(check, payoff, state, e, coarse, out _);

            // A layer too thin for the modes shows as a jump at the top.
            double jump = Math.Abs(top - Value(answer.Series(payoff, state, e + 1), 0));
            Vectors.AddScaled(coarse, -1, fine);
            double gap = (1.5 * Vectors.AbsoluteSum(coarse)) + left + jump, roughness = (3 * Vectors.AbsoluteSum(fine[CheckModes..])) + left + jump;
            differences[e] = new Difference(size, gap > size / 4 ? Math.Max(gap, size) : gap, Math.Abs(coarse[0]), roughness, rounding);
        }

        return differences;
    }

    // The series less its kinked part, and the value at the top. Returns what a premium that varies may leave of the kinks.
    private static double Smooth(Solution solution, int payoff, int state, int e, Span<double> series, out double top)
    {
        double bottom = solution.Mesh.Nodes[e], kinkedTop = 0;
        double low = solution.System.Premium(state, bottom, bottom), high = solution.System.Premium(state, bottom, solution.Mesh.Nodes[e + 1]);
        solution.Kinked(payoff, state, e, series);
        foreach (double term in series)
        {
            kinkedTop += term;
        }

        double rough = Vectors.AbsoluteSum(series[CheckModes..]);
        ReadOnlySpan<double> own = solution.Series(payoff, state, e);
        top = Value(own, 1) - (kinkedTop / high);
        Vectors.Scale(series, -2 / (low + high));
        Vectors.AddScaled(series[..own.Length], 1, own);
        return rough > 0 ? rough * ((1 / low) - (1 / high)) : 0;
    }
}

/// <summary>One payoff and state on one element.</summary>
/// <param name="Size">A bound on the value.</param>
/// <param name="Gap">A bound on the difference from the check.</param>
/// <param name="Shift">The difference of the means, which comes from other elements.</param>
/// <param name="Roughness">The part of the gap that the element itself causes.</param>
/// <param name="Rounding">The error that no finer mesh removes.</param>
internal readonly record struct Difference(double Size, double Gap, double Shift, double Roughness, double Rounding)
{
    public double Error => Gap + Rounding;

    /// <summary>Whether the polynomial is not even close.</summary>
    public bool IsUnresolved => Roughness > 0.05 * Size;
}
