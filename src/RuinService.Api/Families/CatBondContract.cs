using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Laws;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>The state changes with or without a claim, and a bond pays the insurer when it does.</summary>
internal sealed class CatBondContract : ModelContract
{
    public static readonly Family Family = new(
        "cat-bond",
        typeof(CatBondContract),
        "Changes of state, with or without a claim, trigger payments to the insurer (Gittenberger).",
        """
        { "states": [
            { "name": "calm", "premiumRate": 3, "claimSize": { "type": "exponential", "rate": 1 } },
            { "name": "storm", "premiumRate": 3, "claimSize": { "type": "erlang", "shape": 2, "rate": 0.5 } } ],
          "claimRates": [[1, 0.1], [0.2, 3]],
          "switchRates": [[0, 0.2], [1.5, 0]],
          "claimPayments": [[0, 2], [0, 0]],
          "switchPayments": [[0, 3], [0, 0]] }
        """,
        [0, 20, 100]);

    private static readonly InlineValidator<CatBondContract> Validator = new()
    {
        rules => rules.RuleFor(model => model.States).HasEntries(),
        rules => rules.RuleFor(model => model.ClaimRates).IsMatrix(model => model.States.Length, "state"),
        rules => rules.RuleFor(model => model.SwitchRates).IsMatrix(model => model.States.Length, "state", signedDiagonal: true),
        rules => rules.RuleFor(model => model.ClaimPayments).IsMatrix(model => model.States.Length, "state"),
        rules => rules.RuleFor(model => model.SwitchPayments).IsMatrix(model => model.States.Length, "state"),
        rules => rules.RuleFor(model => model.Initial).HasLength(model => model.States.Length, "one for each state").In(Interval.NotNegative),
    };

    private static readonly CatBondState StandIn = new(1, LawAssembly.StandIn);

    /// <summary>What holds in each state.</summary>
    [Limited(Limit.States)]
    public required CatBondStateContract[] States { get; init; }

    /// <summary>Λ, by rows: claims per unit of time that lead from one state to another or the same. The claim law is that of the state being left.</summary>
    [Limited(Limit.States)]
    public required double[][] ClaimRates { get; init; }

    /// <summary>Γ, by rows: changes of state without a claim, per unit of time. Its diagonal is 0 or minus the sum of its row.</summary>
    [Limited(Limit.States)]
    public required double[][] SwitchRates { get; init; }

    /// <summary>L, by rows: money received with a claim, and netted against it before ruin is judged. Absent: none.</summary>
    [Limited(Limit.States)]
    public double[][]? ClaimPayments { get; init; }

    /// <summary>K, by rows: money received at a change of state without a claim. Absent: none.</summary>
    [Limited(Limit.States)]
    public double[][]? SwitchPayments { get; init; }

    /// <summary>The probability of starting in each state. Absent: the stationary law.</summary>
    [Limited(Limit.States)]
    public double[]? Initial { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel Build(Assembler assembler)
    {
        CatBondState[] states = assembler.Each("states", States, (state, i) =>
        {
            assembler.Copies = ClaimRates.ElementAtOrDefault(i)?.Count(rate => rate > 0) ?? 1;
            return assembler.Build(state) ?? StandIn;
        });
        return new CatBondModel(states, ClaimRates, SwitchRates, ClaimPayments, SwitchPayments, Initial);
    }
}

/// <summary>One state of the environment.</summary>
internal sealed class CatBondStateContract : Contract<CatBondState>
{
    private static readonly InlineValidator<CatBondStateContract> Validator = new()
    {
        rules => rules.RuleFor(state => state.Name).IsLabel(),
        rules => rules.RuleFor(state => state.PremiumRate).In(Interval.Parameter),
    };

    /// <summary>A label for the state's curves.</summary>
    public string? Name { get; init; }

    /// <summary>Money per unit of time, net of the bond's cost.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>The size of a claim that occurs in this state, in money.</summary>
    public required DistributionContract ClaimSize { get; init; }

    internal override IValidator Rules => Validator;

    internal override CatBondState Build(Assembler assembler) => new(PremiumRate, assembler.Law("claimSize", ClaimSize), Name);
}
