using RuinService.Core.Engines;
using RuinService.Core.Processes;
using static System.FormattableString;

namespace RuinService.Core.Questions;

/// <summary>The expectations of some payoffs over a surplus axis, from every start of an inquiry.</summary>
internal sealed class PayoffCurves
{
    private readonly Inquiry _inquiry;
    private readonly SurplusAxis _axis;
    private readonly Problem _problem;

    public PayoffCurves(Inquiry inquiry, SurplusAxis axis, IReadOnlyList<Payoff> payoffs, double discount = 0, Accuracy? accuracy = null)
    {
        (_inquiry, _axis) = (inquiry, axis);
        _problem = inquiry.Pose(axis.Heights, payoffs, discount) with { Accuracy = accuracy ?? inquiry.Accuracy };
        Estimates = inquiry.Solve(_problem);
    }

    /// <summary>At the heights of the axis.</summary>
    public Estimates Estimates { get; }

    /// <summary>Why ruin is certain sooner or later; null if it is not.</summary>
    public static string? WhyCertain(RiskProcess process) =>
        !process.RuinIsCertain ? null
        : double.IsInfinity(process.Arrivals.Outgo) ? "Ruin is certain: the claims have an infinite mean, so there is no net profit, and no interest makes up for it."
        : Invariant($"Ruin is certain: there is no net profit, since the income of {process.Income:G6} per unit of time does not exceed the claims of {process.Arrivals.Outgo:G6}.");

    /// <summary>A payoff's curve for the starting law, and then for each state.</summary>
    public IEnumerable<Curve> Of(int payoff, string name, double belowRuin = 0) =>
        Enumerable.Range(0, _inquiry.Starts.Count).Select(start => _inquiry.ForStart(start, new Curve(
            name,
            _axis.Spread(Estimates.Values[_problem.Row(payoff, start)], belowRuin),
            _axis.Spread(Estimates.Errors[_problem.Row(payoff, start)], 0))));

    /// <summary>The answer that holds these curves, judged against the tolerance.</summary>
    public CurveSet Answer(IEnumerable<Curve> curves, params IEnumerable<string> warnings)
    {
        if (_problem.Horizon is null && WhyCertain(_inquiry.Process) is string reason)
        {
            warnings = warnings.Prepend(reason);
        }

        if (_inquiry is { Options.Reinsurance: not null, Model: { HasAbsoluteRuin: true, Arrivals.StateCount: > 1 } })
        {
            warnings = warnings.Append("Absolute ruin needs one ruin level, so the reinsurance is priced at its long-run mean in every state.");
        }

        return _inquiry.Judge("surplus", _axis.Values, [.. curves], Estimates.Method, warnings.Concat(Estimates.Warnings));
    }
}
