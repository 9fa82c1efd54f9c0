using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Laws;
using RuinService.Core.Distributions;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>A renewal model in which the wait before a claim sets its law.</summary>
internal sealed class DependentSparreAndersenContract : ModelContract
{
    public static readonly Family Family = new(
        "dependent-sparre-andersen",
        typeof(DependentSparreAndersenContract),
        "The wait before a claim sets its law (Albrecher, Boxma and Ivanovs).",
        """
        { "premiumRate": 1.5,
          "waitingTime": { "type": "exponential", "rate": 1 },
          "thresholds": [1],
          "claimSizes": [{ "type": "exponential", "rate": 2 }, { "type": "exponential", "rate": 0.6 }] }
        """,
        [0, 1, 5]);

    private static readonly InlineValidator<DependentSparreAndersenContract> Validator = new()
    {
        rules => rules.RuleFor(model => model.PremiumRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.Thresholds).In(Interval.Parameter),
    };

    /// <summary>c, money per unit of time.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>The time between claims.</summary>
    public required DistributionContract WaitingTime { get; init; }

    /// <summary>Rising times. A claim after a wait in [thresholds[i − 1], thresholds[i]) is of class i.</summary>
    [Limited(Limit.Phases)]
    public required double[] Thresholds { get; init; }

    /// <summary>The size of a claim of each class, in money: one more than there are thresholds.</summary>
    [Limited(Limit.Phases)]
    public required DistributionContract[] ClaimSizes { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel? Build(Assembler assembler)
    {
        Distribution wait = assembler.Law("waitingTime", WaitingTime);
        Distribution[] claims = assembler.Laws("claimSizes", ClaimSizes);
        return assembler.Faults.OneForEachRange("claimSizes", claims.Length, Thresholds.Length) ? new DependentSparreAndersenModel(PremiumRate, wait, Thresholds, claims) : null;
    }
}
