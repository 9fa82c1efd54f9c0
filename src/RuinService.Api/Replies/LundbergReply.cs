using System.Text.Json.Serialization;
using RuinService.Core.Questions;

namespace RuinService.Api.Replies;

/// <summary>How fast ruin becomes unlikely: ψ(u) ~ cramerConstant·e^(−adjustmentCoefficient·u). What does not exist is null, and a warning says why.</summary>
internal sealed record LundbergReply : Reply
{
    /// <summary>The long-run growth of the surplus, in money per unit of time, in the top layer and before interest.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? Drift { get; init; }

    /// <summary>The drift over the claims paid per unit of time; 0.1 is 10%.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? SafetyLoading { get; init; }

    /// <summary>Whether the ruin probability is 1 from every surplus.</summary>
    public required bool RuinIsCertain { get; init; }

    /// <summary>R, per unit of money.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? AdjustmentCoefficient { get; init; }

    /// <summary>The absolute error of R.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? AdjustmentCoefficientError { get; init; }

    /// <summary>C, for the starting distribution.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? CramerConstant { get; init; }

    /// <summary>The absolute error of C.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? CramerConstantError { get; init; }

    /// <summary>The decay rates of ψ, by rising real and then imaginary part.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required IReadOnlyList<RootContract>? Roots { get; init; }

    /// <summary>The long-run share of time in each state.</summary>
    public required IReadOnlyList<double> Stationary { get; init; }

    /// <summary>Present if the request has a kappaGrid.</summary>
    public KappaContract? Kappa { get; init; }

    /// <summary>Why something is null, or why ruin is certain.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public static LundbergReply From(LundbergAnalysis answer, IReadOnlyList<double>? alphas) => new()
    {
        Drift = NumberLists.Finite(answer.Drift),
        SafetyLoading = NumberLists.Finite(answer.SafetyLoading),
        RuinIsCertain = answer.RuinIsCertain,
        AdjustmentCoefficient = NumberLists.Finite(answer.AdjustmentCoefficient),
        AdjustmentCoefficientError = Error(answer.AdjustmentCoefficientError),
        CramerConstant = NumberLists.Finite(answer.CramerConstant),
        CramerConstantError = Error(answer.CramerConstantError),
        Roots = answer.Roots?.Select((root, i) => new RootContract
        {
            Re = NumberLists.Finite(root.Real),
            Im = NumberLists.Finite(root.Imaginary),
            Error = Error(answer.RootErrors?[i]),
        }).ToArray(),
        Stationary = NumberLists.Finite(answer.Stationary),
        Kappa = alphas is null || answer.Kappa is null
            ? null
            : new KappaContract { Axis = new AxisContract { Name = "alpha", Values = alphas }, Values = [.. answer.Kappa.Select(NumberLists.Finite)] },
        Warnings = answer.Warnings,
        CacheHit = answer.CacheHit,
    };

    private static double? Error(double? error) => error is double size ? ShortestDouble.RoundUp(NumberLists.Finite(size)) : null;
}

/// <summary>A complex decay rate, per unit of money.</summary>
internal sealed record RootContract
{
    /// <summary>The real part.</summary>
    public required double Re { get; init; }

    /// <summary>The imaginary part.</summary>
    public required double Im { get; init; }

    /// <summary>The absolute error of the root.</summary>
    public double? Error { get; init; }
}

/// <summary>The cumulant κ(α), whose positive root is the adjustment coefficient.</summary>
internal sealed record KappaContract
{
    /// <summary>The values of α.</summary>
    public required AxisContract Axis { get; init; }

    /// <summary>κ at each α, per unit of time; null where it is infinite.</summary>
    public required IReadOnlyList<double?> Values { get; init; }
}
