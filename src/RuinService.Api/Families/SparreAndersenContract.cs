using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Laws;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>Independent waits of any law between claims. It starts just after a claim.</summary>
internal sealed class SparreAndersenContract : ModelContract
{
    public static readonly Family Family = new(
        "sparre-andersen",
        typeof(SparreAndersenContract),
        "The renewal model: independent waits of any law between claims.",
        """
        { "premiumRate": 1.5,
          "waitingTime": { "type": "erlang", "shape": 2, "rate": 2 },
          "claimSize": { "type": "erlang", "shape": 3, "rate": 3 } }
        """,
        [0, 1, 5]);

    private static readonly InlineValidator<SparreAndersenContract> Validator = new() { rules => rules.RuleFor(model => model.PremiumRate).In(Interval.Parameter) };

    /// <summary>c, money per unit of time.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>The time between claims.</summary>
    public required DistributionContract WaitingTime { get; init; }

    /// <summary>The size of a claim, in money.</summary>
    public required DistributionContract ClaimSize { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel Build(Assembler assembler) =>
        new SparreAndersenModel(PremiumRate, assembler.Law("waitingTime", WaitingTime), assembler.Law("claimSize", ClaimSize));
}
