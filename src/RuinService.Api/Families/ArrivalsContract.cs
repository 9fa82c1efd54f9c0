using System.Text.Json.Serialization;
using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Laws;
using RuinService.Core.Distributions;
using RuinService.Core.Models;

namespace RuinService.Api.Families;

/// <summary>When the claims of a multi-layer model come. Only markov arrivals have states.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = ContractShape.Discriminator)]
[JsonDerivedType(typeof(PoissonArrivalsContract), "poisson")]
[JsonDerivedType(typeof(RenewalArrivalsContract), "renewal")]
[JsonDerivedType(typeof(MarkovArrivalsContract), "markov")]
internal abstract class ArrivalsContract : Contract
{
    /// <param name="assembler">Builds the objects inside.</param>
    /// <param name="claim">The law of a claim that leads from one state to another.</param>
    internal abstract ClaimArrivals Build(Assembler assembler, Func<int, int, Distribution> claim);
}

/// <summary>Claims at a constant rate.</summary>
internal sealed class PoissonArrivalsContract : ArrivalsContract
{
    private static readonly InlineValidator<PoissonArrivalsContract> Validator = new() { rules => rules.RuleFor(arrivals => arrivals.Rate).In(Interval.Parameter) };

    /// <summary>λ, claims per unit of time.</summary>
    public required double Rate { get; init; }

    internal override IValidator Rules => Validator;

    internal override ClaimArrivals Build(Assembler assembler, Func<int, int, Distribution> claim) => ClaimArrivals.Poisson(Rate, claim(0, 0));
}

/// <summary>Independent waits, starting just after a claim.</summary>
internal sealed class RenewalArrivalsContract : ArrivalsContract
{
    private static readonly InlineValidator<RenewalArrivalsContract> Validator = [];

    /// <summary>The time between claims.</summary>
    public required DistributionContract WaitingTime { get; init; }

    internal override IValidator Rules => Validator;

    internal override ClaimArrivals Build(Assembler assembler, Func<int, int, Distribution> claim) =>
        ClaimArrivals.Renewal(assembler.Law("waitingTime", WaitingTime), claim(0, 0));
}

/// <summary>A Markovian arrival process.</summary>
internal sealed class MarkovArrivalsContract : ArrivalsContract
{
    private static readonly InlineValidator<MarkovArrivalsContract> Validator = new()
    {
        rules => rules.RuleFor(arrivals => arrivals.D0).HasEntries().IsMatrix(arrivals => arrivals.D0.Length, "state", signedDiagonal: true),
        rules => rules.RuleFor(arrivals => arrivals.D1).IsMatrix(arrivals => arrivals.D0.Length, "state"),
        rules => rules.RuleFor(arrivals => arrivals.Initial).HasLength(arrivals => arrivals.D0.Length, "one for each state").In(Interval.NotNegative),
    };

    /// <summary>Transitions without a claim, per unit of time, by rows. Each row of d0 + d1 adds up to 0.</summary>
    [Limited(Limit.States)]
    public required double[][] D0 { get; init; }

    /// <summary>Transitions with a claim, per unit of time, by rows.</summary>
    [Limited(Limit.States)]
    public required double[][] D1 { get; init; }

    /// <summary>The probability of starting in each state. Absent: the stationary law.</summary>
    [Limited(Limit.States)]
    public double[]? Initial { get; init; }

    internal override IValidator Rules => Validator;

    internal override ClaimArrivals Build(Assembler assembler, Func<int, int, Distribution> claim) =>
        ClaimArrivals.Markov(D0, D1, [.. D0.Select((_, i) => D0.Select((_, j) => claim(i, j)).ToArray())], Initial);
}
