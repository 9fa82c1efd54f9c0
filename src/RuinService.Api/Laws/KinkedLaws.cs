using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Core.Distributions;

namespace RuinService.Api.Laws;

/// <summary>P(X &gt; x) = (min/x)^shape from min on.</summary>
internal sealed class Pareto1Contract : DistributionContract
{
    private static readonly InlineValidator<Pareto1Contract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Shape).In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Min).In(Interval.Parameter),
    };

    /// <summary>The tail index, a pure number: moments exist below this order.</summary>
    public required double Shape { get; init; }

    /// <summary>The least value, in money or time.</summary>
    public required double Min { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution Create(Assembler assembler) => Distribution.ParetoTypeOne(Shape, Min);
}

/// <summary>The uniform law.</summary>
internal sealed class UniformContract : DistributionContract
{
    private static readonly InlineValidator<UniformContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Min).In(Interval.NotNegative),
        rules => rules.RuleFor(law => law.Max).In(Interval.Parameter),
    };

    /// <summary>The least value, in money or time.</summary>
    public required double Min { get; init; }

    /// <summary>The greatest value, in money or time; above min.</summary>
    public required double Max { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution Create(Assembler assembler) => Distribution.Uniform(Min, Max);
}

/// <summary>Always the same value.</summary>
internal sealed class DeterministicContract : DistributionContract
{
    private static readonly InlineValidator<DeterministicContract> Validator = new() { rules => rules.RuleFor(law => law.Value).In(Interval.Parameter) };

    /// <summary>In money or time.</summary>
    public required double Value { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution Create(Assembler assembler) => Distribution.Deterministic(Value);
}

/// <summary>One of the given values, such as a list of past losses.</summary>
internal sealed class EmpiricalContract : DistributionContract
{
    private static readonly InlineValidator<EmpiricalContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Values).HasEntries().In(Interval.NotNegative),
        rules => rules.RuleFor(law => law.Weights).HasLength(law => law.Values.Length, "one for each value").In(Interval.NotNegative),
    };

    /// <summary>In money or time, in any order; repeats are allowed.</summary>
    [Limited(Limit.EmpiricalValues)]
    public required double[] Values { get; init; }

    /// <summary>The probability of each value; they add up to 1. Absent: all equal.</summary>
    [Limited(Limit.EmpiricalValues)]
    public double[]? Weights { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution? Create(Assembler assembler) =>
        assembler.AdmitEmpiricalValues("values", Values.Length) ? Distribution.Empirical(Values, Weights) : null;
}
