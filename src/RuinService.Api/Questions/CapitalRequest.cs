using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Api.Questions;

/// <summary>Asks for the least initial capital that meets each target.</summary>
internal sealed class CapitalRequest : QuestionRequest
{
    private static readonly QuestionRules<CapitalRequest> Validator = new()
    {
        rules => rules.RuleFor(request => request.Targets).HasEntries().In(Interval.Target),
        rules => rules.RuleFor(request => request.Horizon).In(Interval.Positive),
    };

    /// <summary>Probabilities of ruin that may not be exceeded, answered in the order given.</summary>
    [Limited(Limit.SurplusPoints)]
    public required double[] Targets { get; init; }

    /// <summary>Count only ruin at or before this time. Absent: ever.</summary>
    public double? Horizon { get; init; }

    internal override IValidator Rules => Validator;

    private protected override double? Until => Horizon;

    private protected override (string Field, long Points) Axis(Assembler assembler) => ("targets", Targets.Length);

    private protected override Reply Ask(RuinSolver solver, RiskModel model, SolveOptions options, CancellationToken cancellation) =>
        CurvesReply.From(solver.Capital(model, Targets, options, cancellation), options);
}
