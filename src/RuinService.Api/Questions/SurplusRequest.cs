using System.Text.Json.Serialization;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static System.FormattableString;

namespace RuinService.Api.Questions;

/// <summary>A question that is asked from each of several initial capitals.</summary>
internal abstract class SurplusRequest : QuestionRequest
{
    /// <summary>Initial capital u, in money, answered in the order given. Give either this or surplusGrid.</summary>
    [JsonPropertyOrder(-1)]
    [Limited(Limit.SurplusPoints)]
    public double[]? Surplus { get; init; }

    /// <summary>Initial capital u, in money, at equal steps.</summary>
    [JsonPropertyOrder(-1)]
    public GridContract? SurplusGrid { get; init; }

    private protected sealed override (string Field, long Points) Axis(Assembler assembler)
    {
        assembler.Part("surplusGrid", SurplusGrid);
        bool neither = Surplus is null && SurplusGrid is null && !assembler.Faults.IsUnread("surplusGrid");
        assembler.Faults.AddIf(neither, "surplus", "is missing; give either it or surplusGrid.");
        assembler.Faults.AddIf(Surplus is not null && SurplusGrid is not null, "surplus", "is given together with surplusGrid; give only one of the two.");
        return SurplusGrid is null ? ("surplus", Surplus?.Length ?? 0) : ("surplusGrid", SurplusGrid.Points);
    }

    private protected override void RequireAbove(double ruinLevel, Faults faults)
    {
        double[] given = Surplus ?? [SurplusGrid!.From, SurplusGrid.To];
        for (int i = 0; i < given.Length && !faults.IsFull; i++)
        {
            if (given[i] < ruinLevel)
            {
                faults.Add(
                    Surplus is not null ? Invariant($"surplus[{i}]") : i == 0 ? "surplusGrid.from" : "surplusGrid.to",
                    Invariant($"is {given[i]}; it must be at or above the ruin level, {ruinLevel}. Only ruin-probability answers from below it."));
            }
        }
    }

    private protected sealed override Reply Ask(RuinSolver solver, RiskModel model, SolveOptions options, CancellationToken cancellation)
    {
        try
        {
            return Ask(solver, model, Surplus ?? SurplusGrid!.Values(), options, cancellation);
        }
        catch (InvalidModelException fault) when (Surplus is null && fault.Field.Split('[')[0] == "surplus")
        {
            return Refusal.Invalid("surplusGrid", $"has a point that {fault.Reason}");
        }
    }

    private protected abstract Reply Ask(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation);
}

/// <summary>A question whose answer is curves over the initial capital.</summary>
internal abstract class CurvesRequest : SurplusRequest
{
    /// <summary>Count only ruin at or before this time. Absent: ever.</summary>
    public double? Horizon { get; init; }

    private protected sealed override double? Until => Horizon;

    private protected sealed override Reply Ask(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        CurvesReply.From(Solve(solver, model, surplus, options, cancellation), options);

    private protected abstract CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation);
}

internal class SurplusRules<T> : QuestionRules<T>
    where T : SurplusRequest
{
    public SurplusRules() => RuleFor(request => request.Surplus).HasEntries();
}

internal sealed class CurvesRules<T> : SurplusRules<T>
    where T : CurvesRequest
{
    public CurvesRules() => RuleFor(request => request.Horizon).In(Interval.Positive);
}
