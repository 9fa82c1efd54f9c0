using RuinService.Core.Engines;
using RuinService.Core.Processes;
using static System.FormattableString;

namespace RuinService.Core.Questions.Targets;

/// <summary>Solves for ψ until every <see cref="Goal"/> is found, and then once more, more finely, for those that the errors in ψ hold back.</summary>
internal abstract class TargetSearch(Inquiry inquiry)
{
    private const double Finest = 1e-13;

    private Estimates? _reported;
    private int _solves;

    protected Inquiry Inquiry => inquiry;

    /// <summary>The most rounds of sampling for one batch of goals.</summary>
    protected abstract int MostRounds { get; }

    /// <summary>Where to sample next, for goals that are all still open.</summary>
    protected abstract IEnumerable<double> NextPoints(Goal[] open);

    /// <summary>The value and error of each curve at each rising point, as [curve][point].</summary>
    protected abstract Estimates Sample(int[] curves, double[] points, Accuracy accuracy);

    /// <summary>What to tell the caller when nothing up to the ceiling meets a target.</summary>
    protected abstract string WhyOutOfReach(Goal goal);

    /// <summary>The goals as found, in the order given.</summary>
    protected Goal[] Find((int Curve, double Target)[] wanted, SearchAxis axis, IEnumerable<double> firstPoints)
    {
        // The accuracy as asked comes first: it is the one whose factorisations other questions share.
        double relative = inquiry.Options.Tolerance;
        Goal[] goals = Run(wanted, axis, firstPoints, relative);
        int[] missed = [.. Enumerable.Range(0, goals.Length).Where(i => goals[i].Shortfall is > 1 and < double.PositiveInfinity)];
        if (missed.Length > 0 && _reported?.Method != EngineChoice.Simulated)
        {
            relative = Math.Max(Finest, relative * Math.Pow(10, -Math.Ceiling(Math.Log10(3 * missed.Max(i => goals[i].Shortfall)))));
            Goal[] again = Run([.. missed.Select(i => wanted[i])], axis, [goals[missed[missed.Length / 2]].X + axis.Floor], relative);
            foreach (var (i, goal) in missed.Zip(again))
            {
                goals[i] = goal.Error < goals[i].Error ? goal : goals[i];
            }
        }

        return goals;
    }

    protected Estimates Solve(RiskProcess process, double[] heights, IReadOnlyList<double[]> starts, Accuracy accuracy)
    {
        // The number of solves is not known beforehand, so each takes a share of what is left.
        inquiry.Context.Stage = (_solves / (_solves + 4.0), ++_solves / (_solves + 4.0));
        inquiry.Context.Cancellation.ThrowIfCancellationRequested();
        Estimates found = inquiry.Solve(new Problem(process, heights, [Payoff.Ruin], starts, 0, inquiry.Options.Horizon, accuracy));
        if (!double.IsFinite(found.Shortfall(new Accuracy(1, 1))))
        {
            throw new UnanswerableException($"The method \"{found.Method}\" broke down in the search for the target. A less extreme target or another method may work.");
        }

        inquiry.Context.Report(1);
        _reported = _reported is null || (_reported.Method != EngineChoice.Simulated && found.Method != "exact") ? found : _reported;
        return found;
    }

    protected CurveSet Judge(string axisName, double[] axis, IEnumerable<Curve> curves, params IEnumerable<string> warnings) =>
        inquiry.Judge(axisName, axis, [.. curves], _reported!.Method, warnings.Concat(_reported.Warnings));

    /// <summary>Refuses where the errors of ψ are too large to show that the target is met anywhere.</summary>
    protected void RequireEvidence(Goal goal)
    {
        if (!double.IsFinite(goal.Error))
        {
            string remedy = _reported!.Method == EngineChoice.Simulated ? "More paths" : "Another method";
            throw new UnanswerableException(Invariant(
                $"The method \"{_reported.Method}\" cannot tell ruin probabilities as small as the target of {goal.Target} apart. {remedy} or a larger target may work."));
        }
    }

    protected static double Probability(double target, string field) =>
        target is > 0 and < 1 ? target : throw Guard.Fault(field, $"is {target}; it must be a probability above 0 and below 1.");

    private Goal[] Run((int Curve, double Target)[] wanted, SearchAxis axis, IEnumerable<double> points, double relative)
    {
        Goal[] goals = Array.ConvertAll(wanted, goal => new Goal(goal.Curve, goal.Target, axis)), open = goals;
        var samples = goals.Select(goal => goal.Curve).Distinct().ToDictionary(curve => curve, _ => new FallingCurve());
        var accuracy = new Accuracy(relative, relative * goals.Min(goal => goal.Target) / 8);
        for (int round = 0; round < MostRounds && open.Length > 0; round++)
        {
            int[] curves = [.. open.Select(goal => goal.Curve).Distinct()];
            double[] at = [.. (round == 0 ? points : NextPoints(open)).Distinct().Order()];
            Estimates found = Sample(curves, at, accuracy);
            for (int row = 0; row < curves.Length; row++)
            {
                for (int i = 0; i < at.Length; i++)
                {
                    samples[curves[row]].Add(axis.ToZ(at[i]), found.Values[row][i], found.Errors[row][i]);
                }
            }

            Array.ForEach(open, goal => goal.Update(samples[goal.Curve]));
            if (Array.Find(open, goal => goal.IsDone && goal.IsOutOfReach) is { } hopeless)
            {
                throw new UnanswerableException(WhyOutOfReach(hopeless));
            }

            open = [.. open.Where(goal => !goal.IsDone)];
        }

        return goals;
    }
}
