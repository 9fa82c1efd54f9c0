using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Laws;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>A debt costs interest, what exceeds a liquid reserve earns it, and ruin is at −premiumRate/borrowingRate.</summary>
internal sealed class BorrowInvestContract : ModelContract
{
    public static readonly Family Family = new(
        "borrow-invest",
        typeof(BorrowInvestContract),
        "Borrowing below 0 and investment above a liquid reserve, with absolute ruin (Schmidli).",
        """
        { "premiumRate": 2.4, "claimRate": 2, "claimSize": { "type": "exponential", "rate": 1 },
          "borrowingRate": 0.095, "investmentRate": 0.058, "liquidReserve": 10 }
        """,
        [-10, 0, 10]);

    private static readonly InlineValidator<BorrowInvestContract> Validator = new()
    {
        rules => rules.RuleFor(model => model.PremiumRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.ClaimRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.BorrowingRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.InvestmentRate).In(Interval.NotNegative),
        rules => rules.RuleFor(model => model.LiquidReserve).In(Interval.NotNegative),
    };

    /// <summary>c, money per unit of time.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>λ, claims per unit of time.</summary>
    public required double ClaimRate { get; init; }

    /// <summary>The size of a claim, in money.</summary>
    public required DistributionContract ClaimSize { get; init; }

    /// <summary>β₂, the force of interest on a negative surplus, per unit of time.</summary>
    public required double BorrowingRate { get; init; }

    /// <summary>β₁, the force of interest on the surplus above the reserve, per unit of time. Default 0: the Dassios-Embrechts model.</summary>
    public double InvestmentRate { get; init; }

    /// <summary>Δ, money that earns nothing. Default 0.</summary>
    public double LiquidReserve { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel Build(Assembler assembler) =>
        new BorrowInvestModel(PremiumRate, ClaimRate, assembler.Law("claimSize", ClaimSize), BorrowingRate, InvestmentRate, LiquidReserve);
}
