using FluentValidation;
using RuinService.Api.Binding;
using RuinService.Core.Distributions;

namespace RuinService.Api.Laws;

/// <summary>The gamma law. Give either rate or scale.</summary>
internal sealed class GammaContract : DistributionContract
{
    private static readonly InlineValidator<GammaContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Shape).In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Rate).OrElse(law => law.Scale, "scale").In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Scale).In(Interval.Parameter),
    };

    /// <summary>A pure number. A whole shape up to 1000 is solved as an Erlang law, and counts as that many phases.</summary>
    public required double Shape { get; init; }

    /// <summary>Per unit of money or time. The mean is shape/rate.</summary>
    public double? Rate { get; init; }

    /// <summary>In money or time: 1/rate.</summary>
    public double? Scale { get; init; }

    internal override IValidator Rules => Validator;

    private protected override (string Field, long Count) Phases => ("shape", Math.Max(new GammaLaw(Shape, 1).PhaseCount, 1));

    private protected override Distribution Create(Assembler assembler) => Distribution.Gamma(Shape, Rate ?? 1 / Scale.GetValueOrDefault());
}

/// <summary>The law of e^Y, for a normal Y.</summary>
internal sealed class LognormalContract : DistributionContract
{
    private static readonly InlineValidator<LognormalContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Meanlog).In(Interval.Finite),
        rules => rules.RuleFor(law => law.Sdlog).In(Interval.Parameter),
    };

    /// <summary>The mean of Y: the logarithm of the median, which is in money or time.</summary>
    public required double Meanlog { get; init; }

    /// <summary>The standard deviation of Y, a pure number.</summary>
    public required double Sdlog { get; init; }

    internal override IValidator Rules => Validator;

    private protected override Distribution Create(Assembler assembler) => Distribution.Lognormal(Meanlog, Sdlog);
}

/// <summary>A law with a shape and a scale.</summary>
internal abstract class ShapeAndScaleContract : DistributionContract
{
    private static readonly InlineValidator<ShapeAndScaleContract> Validator = new()
    {
        rules => rules.RuleFor(law => law.Shape).In(Interval.Parameter),
        rules => rules.RuleFor(law => law.Scale).In(Interval.Parameter),
    };

    /// <summary>A pure number; the smaller it is, the heavier the tail.</summary>
    public required double Shape { get; init; }

    /// <summary>In money or time.</summary>
    public required double Scale { get; init; }

    internal override IValidator Rules => Validator;
}

/// <summary>P(X &gt; x) = exp(−(x/scale)^shape).</summary>
internal sealed class WeibullContract : ShapeAndScaleContract
{
    private protected override Distribution Create(Assembler assembler) => Distribution.Weibull(Shape, Scale);
}

/// <summary>P(X &gt; x) = (scale/(scale + x))^shape, also called the Lomax law. Moments exist below the order shape.</summary>
internal sealed class ParetoContract : ShapeAndScaleContract
{
    private protected override Distribution Create(Assembler assembler) => Distribution.Lomax(Shape, Scale);
}
