using FluentValidation;
using FluentValidation.Results;
using FluentValidation.Validators;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>The values that a number may take. The same interval makes the rule, its message and the bounds in the OpenAPI document.</summary>
internal sealed record Interval(double Low = double.NegativeInfinity, double High = double.PositiveInfinity, bool OpenBelow = false, bool OpenAbove = false)
{
    public static Interval Finite { get; } = new();

    public static Interval Positive { get; } = new(0, OpenBelow: true);

    /// <summary>A positive parameter of a model. Its size is bounded, far beyond any choice of units, so that the product or ratio of two stays finite.</summary>
    public static Interval Parameter { get; } = Positive with { Extreme = 1e150 };

    public static Interval NotNegative { get; } = new(0);

    public static Interval OneOrMore { get; } = new(1);

    /// <summary>A probability that can be aimed at.</summary>
    public static Interval Target { get; } = new(0, 1, OpenBelow: true, OpenAbove: true);

    private double? Extreme { get; init; }

    public bool Contains(double value) => (OpenBelow ? value > Low : value >= Low) && (OpenAbove ? value < High : value <= High) && !IsExtreme(value);

    public string Reason(double value) =>
        IsExtreme(value) ? Invariant($"is {value}; it must be from {1 / Extreme:G1} to {Extreme}. Choose other units.") : Invariant($"is {value}; it must be {this}.");

    public override string ToString() => (double.IsFinite(Low), double.IsFinite(High)) switch
    {
        (false, _) => "a finite number",
        (_, false) => OpenBelow ? Invariant($"above {Low}") : Invariant($"{Low} or above"),
        _ when !OpenBelow && !OpenAbove => Invariant($"from {Low} to {High}"),
        _ => Invariant($"{(OpenBelow ? "above" : "at least")} {Low} and {(OpenAbove ? "below" : "at most")} {High}"),
    };

    private bool IsExtreme(double value) => value > Extreme || (value > 0 && value < 1 / Extreme);
}

internal interface IIntervalRule
{
    Interval Interval { get; }
}

/// <summary>Holds a number, or each number of a list, to an interval.</summary>
/// <remarks>Not <c>RuleForEach</c>, which builds a path for each of a million values.</remarks>
internal sealed class IntervalRule<T, TValue>(Interval interval) : PropertyValidator<T, TValue>, IIntervalRule
{
    public override string Name => nameof(Interval);

    public Interval Interval => interval;

    // It files its own failures, since those of a list need the index.
    public override bool IsValid(ValidationContext<T> context, TValue value)
    {
        ReadOnlySpan<double> numbers = value switch
        {
            null => [],
            double number => [number],
            long count => [count],
            double[] list => list,
            _ => throw new NotSupportedException($"An interval cannot hold a {typeof(TValue)}."),
        };
        for (int i = 0, listed = 0; i < numbers.Length && listed < Faults.MostListed; i++)
        {
            if (!interval.Contains(numbers[i]))
            {
                context.AddFailure(new ValidationFailure(value is double[]? Invariant($"{context.PropertyPath}[{i}]") : context.PropertyPath, interval.Reason(numbers[i])));
                listed++;
            }
        }

        return true;
    }
}
