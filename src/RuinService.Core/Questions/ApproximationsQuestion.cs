using RuinService.Core.Engines;
using RuinService.Core.Processes;
using RuinService.Core.Questions.Asymptotics;
using RuinService.Numerics;

namespace RuinService.Core.Questions;

/// <summary>ψ, and beside it each approximation whose theory applies. A warning names the others, with the reason.</summary>
internal static class ApproximationsQuestion
{
    public static CurveSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus)
    {
        RiskProcess process = inquiry.Process;
        var axis = new SurplusAxis(surplus, process, allowRuined: false);
        var exact = new PayoffCurves(inquiry, axis, [Payoff.Ruin]);
        var (heights, horizon, context) = (axis.Heights, inquiry.Options.Horizon, inquiry.Context);
        context.Stage = (1, 1);
        (string Name, Func<Approximation> Find)[] candidates =
        [
            ("lundbergBound", () => LundbergApproximations.Bound(process, heights, context)),
            ("cramerLundberg", () => LundbergApproximations.Asymptote(inquiry, heights)),
            ("diffusion", () => DiffusionApproximations.Plain(process, heights, horizon)),
            ("correctedDiffusion", () => DiffusionApproximations.Corrected(inquiry, heights)),
            ("deVylder", () => DiffusionApproximations.DeVylder(inquiry, heights)),
            ("heavyTail", () => HeavyTailApproximation.Of(process, heights, horizon, context.Cancellation)),
        ];

        List<Curve> curves = [.. exact.Of(0, RuinQuestion.CurveName)];
        List<(string Name, string Reason)> omitted = [];
        foreach (var (name, find) in candidates)
        {
            try
            {
                Approximation found = find();
                if (found.ByState is null)
                {
                    omitted.Add((name, found.Obstacle + "."));
                    continue;
                }

                curves.AddRange(ByStart(inquiry, found.ByState).Select((values, start) => inquiry.ForStart(start, new Curve(name, axis.Spread(values, 1), null))));
            }
            catch (Exception failure) when (failure is NumericalException or UnanswerableException)
            {
                omitted.Add((name, "no method here can compute it for these laws."));
            }
        }

        return exact.Answer(curves, omitted.GroupBy(entry => entry.Reason, entry => entry.Name).Select(names => $"Left out: {string.Join(", ", names)}, because {names.Key}"));
    }

    private static double[][] ByStart(Inquiry inquiry, Func<int, double[]> byState)
    {
        double[] start = inquiry.Starts[0];
        double[]? mean = null;
        List<double[]> states = [];
        for (int state = 0; state < start.Length; state++)
        {
            inquiry.Context.Cancellation.ThrowIfCancellationRequested();
            double[] values = Array.ConvertAll(byState(state), Confined);
            Vectors.AddScaled(mean ??= new double[values.Length], start[state], values);
            if (inquiry.Starts.Count > 1)
            {
                states.Add(values);
            }
        }

        return [Array.ConvertAll(mean!, Confined), .. states];
    }

    private static double Confined(double value) => double.IsNaN(value) ? throw new NumericalException("Its formula overflows double precision.") : Math.Clamp(value, 0, 1);
}
