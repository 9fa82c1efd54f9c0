using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Laws;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>Surplus U(t) = u + ct − S(t) + σW(t), with S compound Poisson.</summary>
internal sealed class CramerLundbergContract : ModelContract
{
    public static readonly Family Family = new(
        "cramer-lundberg",
        typeof(CramerLundbergContract),
        "The classical model: Poisson claims, a constant premium, and optionally a Brownian term.",
        """{ "premiumRate": 1.5, "claimRate": 1, "claimSize": { "type": "exponential", "rate": 1 } }""",
        [0, 1, 5]);

    private static readonly InlineValidator<CramerLundbergContract> Validator = new()
    {
        rules => rules.RuleFor(model => model.PremiumRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.ClaimRate).In(Interval.Parameter),
        rules => rules.RuleFor(model => model.Volatility).In(Interval.NotNegative),
    };

    /// <summary>c, money per unit of time.</summary>
    public required double PremiumRate { get; init; }

    /// <summary>λ, claims per unit of time.</summary>
    public required double ClaimRate { get; init; }

    /// <summary>The size of a claim, in money.</summary>
    public required DistributionContract ClaimSize { get; init; }

    /// <summary>σ, money per square root of time. With it come the curves ruinByOscillation and ruinByClaim.</summary>
    public double? Volatility { get; init; }

    internal override IValidator Rules => Validator;

    internal override RiskModel Build(Assembler assembler) => new CramerLundbergModel(PremiumRate, ClaimRate, assembler.Law("claimSize", ClaimSize), Volatility);
}
