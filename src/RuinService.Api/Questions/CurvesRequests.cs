using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Api.Questions;

/// <summary>Asks for the probability of ruin.</summary>
internal sealed class RuinProbabilityRequest : CurvesRequest
{
    private static readonly CurvesRules<RuinProbabilityRequest> Validator = [];

    internal override IValidator Rules => Validator;

    // From below the ruin level the answer is 1.
    private protected override void RequireAbove(double ruinLevel, Faults faults)
    {
    }

    private protected override int Curves(RiskModel model) => 1 + model.ClaimClassCount + (model.Diffusion is null ? 0 : 2);

    private protected override CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        solver.RuinProbability(model, surplus, options, cancellation);
}

/// <summary>Asks for the law of the deficit at ruin.</summary>
internal sealed class SeverityRequest : CurvesRequest
{
    private static readonly CurvesRules<SeverityRequest> Validator = new() { rules => rules.RuleFor(request => request.Deficits).HasEntries().In(Interval.NotNegative) };

    /// <summary>Distances y below the ruin level, in money.</summary>
    [Limited(Limit.SurplusPoints)]
    public required double[] Deficits { get; init; }

    internal override IValidator Rules => Validator;

    private protected override int Curves(RiskModel model) => (2 * Deficits.Length) + 1;

    private protected override CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        solver.Severity(model, surplus, Deficits, options, cancellation);
}

/// <summary>Asks for the expected discounted penalty at ruin.</summary>
internal sealed class GerberShiuRequest : CurvesRequest
{
    private static readonly CurvesRules<GerberShiuRequest> Validator = new() { rules => rules.RuleFor(request => request.DiscountRate).In(Interval.NotNegative) };

    /// <summary>δ, the force of interest that discounts the penalty, per unit of time. Default 0.</summary>
    public double DiscountRate { get; init; }

    /// <summary>The penalty at ruin. Absent: 1.</summary>
    public PenaltyContract? Penalty { get; init; }

    internal override IValidator Rules => Validator;

    private protected override void CheckParts(Assembler assembler) => assembler.Part("penalty", Penalty);

    private protected override CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        solver.GerberShiu(model, surplus, DiscountRate, Penalty?.ToPenalty(), options, cancellation);
}

/// <summary>Asks for the probability of ruin and its classical approximations.</summary>
internal sealed class ApproximationsRequest : CurvesRequest
{
    private const int ExactAndApproximations = 7;

    private static readonly CurvesRules<ApproximationsRequest> Validator = [];

    internal override IValidator Rules => Validator;

    private protected override int Curves(RiskModel model) => ExactAndApproximations;

    private protected override CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        solver.Approximations(model, surplus, options, cancellation);
}

/// <summary>Asks for the least factor on the premium that meets a target.</summary>
internal sealed class PremiumRequest : CurvesRequest
{
    private static readonly CurvesRules<PremiumRequest> Validator = new() { rules => rules.RuleFor(request => request.Target).In(Interval.Target) };

    /// <summary>The probability of ruin that may not be exceeded.</summary>
    public required double Target { get; init; }

    internal override IValidator Rules => Validator;

    private protected override bool PremiumIsGiven => false;

    private protected override CurveSet Solve(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        solver.Premium(model, surplus, Target, options, cancellation);
}
