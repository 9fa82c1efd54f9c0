using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Core.Distributions;

namespace RuinService.Api.Laws;

/// <summary>The exponential law. Give either rate or mean.</summary>
internal sealed class ExponentialContract : DistributionContract
{
    private static readonly InlineValidator<ExponentialContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Rate).OrElse(law => law.Mean, "mean").In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Mean).In(Interval.Parameter),
    };

    /// <summary>1/mean, per unit of money or time.</summary>
    public double? Rate { get; init; }

    /// <summary>The mean, in money or time.</summary>
    public double? Mean { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution Create(Assembler assembler) => Distribution.Exponential(Rate ?? 1 / Mean.GetValueOrDefault());
}

/// <summary>The sum of shape exponentials at one rate. Give either rate or scale.</summary>
internal sealed class ErlangContract : DistributionContract
{
    private static readonly InlineValidator<ErlangContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Shape).In(Interval.OneOrMore),
        rules => rules.RuleFor(law => law.Rate).OrElse(law => law.Scale, "scale").In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Scale).In(Interval.Parameter),
    };

    /// <summary>The number of phases.</summary>
    public required long Shape { get; init; }

    /// <summary>The rate of each phase, per unit of money or time. The mean is shape/rate.</summary>
    public double? Rate { get; init; }

    /// <summary>The mean of each phase, in money or time: 1/rate.</summary>
    public double? Scale { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("shape", Math.Max(Shape, 1));

    private protected override Distribution Create(Assembler assembler) => Distribution.Gamma(Shape, Rate ?? 1 / Scale.GetValueOrDefault());
}

/// <summary>The sum of independent exponentials: the generalised Erlang law.</summary>
internal sealed class HypoexponentialContract : DistributionContract
{
    private static readonly InlineValidator<HypoexponentialContract> Validator = new() { rules => rules.RuleFor(law => law.Rates).HasEntries().In(Interval.Parameter) };

    /// <summary>The rate of each phase, per unit of money or time.</summary>
    [Limited(Limit.Phases)]
    public required double[] Rates { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("rates", Rates.Length);

    private protected override Distribution Create(Assembler assembler) => Distribution.Hypoexponential(Rates);
}

/// <summary>The time until a Markov chain leaves its transient phases.</summary>
internal sealed class PhaseTypeContract : DistributionContract
{
    private static readonly InlineValidator<PhaseTypeContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Initial).HasEntries().In(Interval.NotNegative),
        rules => rules.RuleFor(law => law.Generator).IsMatrix(law => law.Initial.Length, "entry of initial", signedDiagonal: true),
    };

    /// <summary>α: the probability of starting in each phase. They add up to 1.</summary>
    [Limited(Limit.Phases)]
    public required double[] Initial { get; init; }

    /// <summary>T, by rows: the rates between phases, per unit of money or time. What a row lacks to add up to 0 is its exit rate.</summary>
    [Limited(Limit.Phases)]
    public required double[][] Generator { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("initial", Initial.Length);

    private protected override Distribution Create(Assembler assembler) => Distribution.PhaseType(Initial, Generator);
}

/// <summary>The law whose Laplace transform is numerator(s)/denominator(s), with s per unit of money or time.</summary>
internal sealed class MatrixExponentialContract : DistributionContract
{
    private static readonly InlineValidator<MatrixExponentialContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Numerator).HasEntries().In(Interval.Finite),
        rules => rules.RuleFor(law => law.Denominator).HasEntries().In(Interval.Finite),
    };

    /// <summary>Coefficients, highest power first. Its degree is below the denominator's, and the last coefficients of the two are equal.</summary>
    [Limited(Limit.Phases, extra: 1)]
    public required double[] Numerator { get; init; }

    /// <summary>Coefficients, highest power first. Every root has a negative real part.</summary>
    [Limited(Limit.Phases, extra: 1)]
    public required double[] Denominator { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("denominator", Math.Max(Denominator.Length - 1, 1));

    private protected override Distribution Create(Assembler assembler) => Distribution.MatrixExponential(Numerator, Denominator);
}
