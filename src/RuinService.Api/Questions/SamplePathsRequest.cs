using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;

namespace RuinService.Api.Questions;

/// <summary>Asks for simulated paths of the surplus: 20 from each initial capital, unless simulation says otherwise.</summary>
internal sealed class SamplePathsRequest : SurplusRequest
{
    private const long DefaultPaths = 20;

    // A time, a level and a state at each end. How many lie between is known only once the path is drawn.
    private const int LeastValuesInPath = 6;

    private static readonly SurplusRules<SamplePathsRequest> Validator = new() { rules => rules.RuleFor(request => request.Horizon).In(Interval.Positive) };

    /// <summary>The time at which a path ends, unless it is ruined before.</summary>
    public required double Horizon { get; init; }

    internal override IValidator Rules => Validator;

    private protected override double? Until => Horizon;

    private protected override long? Paths => base.Paths ?? DefaultPaths;

    private protected override string Remedy => "Ask for fewer points, or lower simulation.paths.";

    private protected override double ReplyValues(RiskModel model, long points) => (double)LeastValuesInPath * points * Paths.GetValueOrDefault();

    private protected override Reply Ask(RuinSolver solver, RiskModel model, double[] surplus, SolveOptions options, CancellationToken cancellation) =>
        PathsReply.From(solver.SamplePaths(model, surplus, options, cancellation));
}
