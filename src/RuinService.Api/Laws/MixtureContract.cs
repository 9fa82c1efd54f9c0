using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Core.Distributions;

namespace RuinService.Api.Laws;

/// <summary>One of several laws, drawn with the given probabilities.</summary>
internal sealed class MixtureContract : DistributionContract
{
    private static readonly InlineValidator<MixtureContract> Validator = new() { rules => rules.RuleFor(law => law.Components).HasEntries() };

    /// <summary>The laws and their weights, which add up to 1.</summary>
    [Limited(Limit.Phases)]
    public required MixtureComponentContract[] Components { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("components", 0);

    private protected override Distribution? Create(Assembler assembler)
    {
        Distribution?[] laws = assembler.Each("components", Components, (component, _) => assembler.Build(component));
        return laws.Contains(null) ? null : Distribution.Mixture([.. laws.Select((law, i) => (Components[i].Weight, law!))]);
    }
}

/// <summary>One law of a mixture.</summary>
internal sealed class MixtureComponentContract : Contract<Distribution>
{
    private static readonly InlineValidator<MixtureComponentContract> Validator = new() { rules => rules.RuleFor(component => component.Weight).In(Interval.NotNegative) };

    /// <summary>The probability of this law.</summary>
    public required double Weight { get; init; }

    /// <summary>Any law, even another mixture.</summary>
    public required DistributionContract Distribution { get; init; }

    internal override IValidator Rules => Validator;

    internal override Distribution Build(Assembler assembler) => assembler.Law("distribution", Distribution);
}
