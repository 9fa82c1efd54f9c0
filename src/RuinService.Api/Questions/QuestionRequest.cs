using System.Text.Json.Serialization;
using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Models;
using RuinService.Core.Questions;
using static System.FormattableString;

namespace RuinService.Api.Questions;

/// <summary>A checked model and options, and the call on the solver that answers a request about them.</summary>
internal sealed record PosedQuestion(SolveOptions Options, long ReplyValues, Func<RuinSolver, SolveOptions, CancellationToken, Reply> Answer)
{
    public Reply Ask(RuinSolver solver, IProgress<double>? progress, CancellationToken cancellation) =>
        Answer(solver, progress is null ? Options : Options with { Progress = progress }, cancellation);
}

/// <summary>What the requests of all questions have in common.</summary>
internal abstract class QuestionRequest : Contract<PosedQuestion>
{
    // A curve's keys and objects take as much room as this many values, however few points it has.
    private const int LeastValuesInCurve = 20;

    private static readonly SolveOptions Defaults = new();

    /// <summary>The portfolio, in any units of money and time.</summary>
    [JsonPropertyOrder(-2)]
    public required ModelContract Model { get; init; }

    /// <summary>Aim at an error of at most max(tolerance·value, absoluteTolerance). Default 1e-6.</summary>
    public double Tolerance { get; init; } = Defaults.Tolerance;

    /// <summary>An error that is small enough whatever the value, in the value's unit. Default 1e-10; 0 keeps relative accuracy far into the tail.</summary>
    public double AbsoluteTolerance { get; init; } = Defaults.AbsoluteTolerance;

    /// <summary>Add the curves for each starting state, where the model has states. Default true.</summary>
    public bool ByState { get; init; } = Defaults.ByState;

    /// <summary>auto (the default), simulation, or inversion: Schmidli's Theorem 2, for borrow-invest with equal rates and no reserve.</summary>
    public SolveMethod Method { get; init; }

    /// <summary>The paths and seed, should anything be simulated.</summary>
    public SimulationContract? Simulation { get; init; }

    /// <summary>A treaty on every claim. The premium falls by (1 + loading) times the expected ceded claims per unit of time.</summary>
    public ReinsuranceContract? Reinsurance { get; init; }

    /// <summary>The time after which ruin does not count; null for ever.</summary>
    private protected abstract double? Until { get; }

    private protected virtual long? Paths => Simulation?.Paths;

    /// <summary>Whether the premium as given must cover the reinsurance, as it must unless the premium is what is asked for.</summary>
    private protected virtual bool PremiumIsGiven => true;

    /// <summary>How to make a reply smaller.</summary>
    private protected virtual string Remedy => "Ask for fewer points or curves, or set byState to false.";

    internal sealed override PosedQuestion? Build(Assembler assembler)
    {
        RiskModel? model = assembler.Part("model", Model);
        Reinsurance? treaty = assembler.Part("reinsurance", Reinsurance);
        assembler.Part("simulation", Simulation);
        CheckParts(assembler);
        (string field, long points) = Axis(assembler);
        if (model is null || assembler.Faults.Any)
        {
            return null;
        }

        // The solver would find these faults too, but a job must be refused before it is accepted.
        if (PremiumIsGiven && (treaty is not null || model.HasAbsoluteRuin))
        {
            RequireAbove(model.Lower(treaty).RuinLevel, assembler.Faults);
        }
        else if (!model.HasAbsoluteRuin)
        {
            RequireAbove(0, assembler.Faults);
        }

        double values = ReplyValues(model, points);
        if (values > assembler.Limits.ReplyValues)
        {
            assembler.Faults.Add(field, Invariant($"has {points} points, which makes about {values} values in the reply; {assembler.Limits.Allowance(Limit.ReplyValues)} {Remedy}"));
        }

        var options = new SolveOptions
        {
            Tolerance = Tolerance,
            AbsoluteTolerance = AbsoluteTolerance,
            Horizon = Until,
            ByState = ByState,
            Method = Method,
            Paths = Paths,
            Seed = Simulation?.Seed,
            Reinsurance = treaty,
        };
        return new PosedQuestion(options, (long)values, (solver, chosen, cancellation) => Ask(solver, model, chosen, cancellation));
    }

    /// <summary>Checks the points that the reply is given at, and tells their field and number.</summary>
    private protected abstract (string Field, long Points) Axis(Assembler assembler);

    private protected abstract Reply Ask(RuinSolver solver, RiskModel model, SolveOptions options, CancellationToken cancellation);

    /// <summary>Checks the objects that only this question has.</summary>
    private protected virtual void CheckParts(Assembler assembler)
    {
    }

    /// <summary>Notes each surplus that the question has no meaning for.</summary>
    private protected virtual void RequireAbove(double ruinLevel, Faults faults)
    {
    }

    /// <summary>The most curves that the reply has for each starting law.</summary>
    private protected virtual int Curves(RiskModel model) => 1;

    private protected virtual double ReplyValues(RiskModel model, long points) =>
        (double)Math.Max(points, LeastValuesInCurve) * Curves(model) * (1 + (ByState ? model.StateNames?.Count ?? 0 : 0));
}

/// <summary>The rules of <see cref="QuestionRequest"/>, to which each question adds its own.</summary>
internal class QuestionRules<T> : InlineValidator<T>
    where T : QuestionRequest
{
    public QuestionRules()
    {
        RuleFor(request => request.Tolerance).In(new Interval(1e-12, 1e-2));
        RuleFor(request => request.AbsoluteTolerance).In(Interval.NotNegative);
    }
}
