using RuinService.Core.Engines;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>Decides whether curves may be given out, and says so where they miss the tolerance.</summary>
internal static class Verdict
{
    /// <summary>A relative error above this makes a value no answer at all, unless it is within the absolute tolerance.</summary>
    public const double Useless = 0.01;

    /// <exception cref="UnanswerableException">A value is not a number, or is useless.</exception>
    public static CurveSet Judge(this Inquiry inquiry, string axisName, double[] axis, IReadOnlyList<Curve> curves, string method, IEnumerable<string> warnings)
    {
        bool simulated = method == EngineChoice.Simulated;
        Accuracy accuracy = inquiry.Accuracy;
        (double Ratio, string Text)? worst = null;
        foreach (Curve curve in curves)
        {
            double[] values = curve.Values as double[] ?? [.. curve.Values], errors = curve.Errors as double[] ?? [.. curve.Errors ?? new double[values.Length]];
            for (int i = 0; i < values.Length; i++)
            {
                if (accuracy.Admits(values[i], errors[i]))
                {
                    continue;
                }

                double ratio = errors[i] / accuracy.Allowed(values[i]);
                string text = double.IsFinite(values[i] + errors[i])
                    ? Invariant($"{curve.Name} at {axisName} {axis[i]} is {values[i]:G6} with an error of {errors[i]:G2}")
                    : Invariant($"{curve.Name} at {axisName} {axis[i]} is beyond double precision");
                if (!double.IsFinite(values[i] + errors[i]) || (!simulated && errors[i] > Useless * Math.Abs(values[i])))
                {
                    throw new UnanswerableException(
                        $"The method \"{method}\" has no answer to vouch for: {text}. A larger absoluteTolerance, a less extreme {axisName} or method \"simulation\" may work.");
                }

                worst = simulated || ratio <= worst?.Ratio ? worst : (ratio, text);
            }
        }

        return new CurveSet(axisName, axis, curves, method)
        {
            ToleranceMet = worst is null,
            Simulation = simulated ? inquiry.Run : null,
            Warnings = [.. warnings.Distinct(), .. worst is var (_, miss) ? [$"The tolerance was missed. At worst, {miss}."] : Array.Empty<string>()],
        };
    }
}
