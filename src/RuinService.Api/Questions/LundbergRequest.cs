using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Api.Questions;

/// <summary>Asks how fast ruin becomes unlikely as the capital grows.</summary>
internal sealed class LundbergRequest : QuestionRequest
{
    private static readonly QuestionRules<LundbergRequest> Validator = [];

    /// <summary>Values of α, per unit of money, at which to give the cumulant κ(α).</summary>
    public GridContract? KappaGrid { get; init; }

    internal override IValidator Rules => Validator;

    private protected override double? Until => null;

    private protected override string Remedy => "Ask for fewer points.";

    private protected override (string Field, long Points) Axis(Assembler assembler) => ("kappaGrid", assembler.Part("kappaGrid", KappaGrid)?.Points ?? 0);

    private protected override double ReplyValues(RiskModel model, long points) => points + model.Arrivals.StateCount;

    private protected override Reply Ask(RuinSolver solver, RiskModel model, SolveOptions options, CancellationToken cancellation)
    {
        double[]? alphas = KappaGrid?.Values();
        return LundbergReply.From(solver.Lundberg(model, alphas, options, cancellation), alphas);
    }
}
