using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Laws;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>A Markov environment sets the premium, the claim rate and the claim law.</summary>
internal sealed class MarkovModulatedContract : ModelContract
{
    public static readonly Family Family = new(
        "markov-modulated",
        typeof(MarkovModulatedContract),
        "A Markov environment sets the premium, the claim rate and the claim law (Snoussi).",
        """
        { "generator": [[-0.25, 0.25], [0.75, -0.75]],
          "states": [
            { "name": "calm", "premiumRate": 2, "claimRate": 1, "claimSize": { "type": "exponential", "rate": 1 } },
            { "name": "storm", "premiumRate": 2, "claimRate": 2, "claimSize": { "type": "exponential", "rate": 0.6 } } ] }
        """,
        [0, 5, 20]);

    private static readonly InlineValidator<MarkovModulatedContract> Validator = new()
    {
        rules => rules.RuleFor(model => model.States).HasEntries(),
        rules => rules.RuleFor(model => model.Generator).IsMatrix(model => model.States.Length, "state", signedDiagonal: true),
        rules => rules.RuleFor(model => model.Initial).HasLength(model => model.States.Length, "one for each state").In(Interval.NotNegative),
    };

    private static readonly ModulatedState StandIn = new(1, 1, LawAssembly.StandIn);

    /// <summary>The rates between states, per unit of time, by rows. Each row adds up to 0, and every state leads to every other.</summary>
    [Limited(Limit.States)]
    public required double[][] Generator { get; init; }

    /// <summary>What holds in each state.</summary>
    [Limited(Limit.States)]
    public required ModulatedStateContract[] States { get; init; }

    /// <summary>The probability of starting in each state. Absent: the stationary law.</summary>
    [Limited(Limit.States)]
    public double[]? Initial { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel Build(Assembler assembler) =>
        new MarkovModulatedModel(Generator, assembler.Each("states", States, (state, _) => assembler.Build(state) ?? StandIn), Initial);
}

/// <summary>One state of the environment.</summary>
internal sealed class ModulatedStateContract : Contract<ModulatedState>
{
    private static readonly InlineValidator<ModulatedStateContract> Validator = new()
    {
        rules => rules.RuleFor(state => state.Name).IsLabel(),
        rules => rules.RuleFor(state => state.PremiumRate).In(Interval.Parameter),
        rules => rules.RuleFor(state => state.ClaimRate).In(Interval.NotNegative),
    };

    /// <summary>A label for the state's curves.</summary>
    public string? Name { get; init; }

    /// <summary>Money per unit of time.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>Claims per unit of time; may be 0.</summary>
    public required double ClaimRate { get; init; }

    /// <summary>The size of a claim, in money.</summary>
    public required DistributionContract ClaimSize { get; init; }

    internal override IValidator Rules => Validator;

    internal override ModulatedState Build(Assembler assembler) => new(PremiumRate, ClaimRate, assembler.Law("claimSize", ClaimSize), Name);
}
