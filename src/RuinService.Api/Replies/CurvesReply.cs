using System.Text.Json.Serialization;
using RuinService.Core.Questions;

namespace RuinService.Api.Replies;

/// <summary>Curves over one axis.</summary>
internal sealed record CurvesReply : Reply
{
    /// <summary>The points that the curves are given at.</summary>
    public required AxisContract Axis { get; init; }

    /// <summary>The first is the headline. A curve is told from the others by name, state, deficit and claimClass.</summary>
    public required IReadOnlyList<CurveContract> Curves { get; init; }

    /// <summary>The method that gave the values.</summary>
    public required string Method { get; init; }

    /// <summary>Whether every error is within the tolerances. Always true for a simulation, where they do not apply.</summary>
    public required bool ToleranceMet { get; init; }

    /// <summary>Present whenever something was simulated; send it back to repeat the run.</summary>
    public SimulationRunContract? Simulation { get; init; }

    /// <summary>What the caller should know: why ruin is certain, what does not exist, which tolerance was missed.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public static CurvesReply From(CurveSet answer, SolveOptions options) => new()
    {
        Axis = new AxisContract { Name = answer.AxisName, Values = answer.Axis },
        Curves = [.. answer.Curves.Select(curve => CurveContract.From(curve, options))],
        Method = answer.Method,
        ToleranceMet = answer.ToleranceMet,
        Simulation = answer.Simulation is null ? null : SimulationRunContract.From(answer.Simulation),
        Warnings = answer.Warnings,
        CacheHit = answer.CacheHit,
    };
}

/// <summary>The points of a reply.</summary>
internal sealed record AxisContract
{
    /// <summary>What the points are: surplus (money), target (a probability), alpha (per unit of money), or the parameter of a sweep.</summary>
    public required string Name { get; init; }

    /// <summary>The points, in the order asked.</summary>
    [JsonConverter(typeof(AxisConverter))]
    public required IReadOnlyList<double> Values { get; init; }
}

/// <summary>One quantity at each point of the axis.</summary>
internal sealed record CurveContract
{
    /// <summary>The quantity, such as ruinProbability.</summary>
    public required string Name { get; init; }

    /// <summary>The starting state, counted from 0. Absent: the mean over the starting distribution.</summary>
    public int? State { get; init; }

    /// <summary>The name of the starting state, if the request gave one.</summary>
    public string? StateName { get; init; }

    /// <summary>The deficit that a severity curve is for, in money.</summary>
    public double? Deficit { get; init; }

    /// <summary>The class of the claim that causes ruin, counted from 0.</summary>
    public int? ClaimClass { get; init; }

    /// <summary>One for each point of the axis. Capital and mean deficit are in money.</summary>
    public required IReadOnlyList<double> Values { get; init; }

    /// <summary>The absolute error of each value, rounded up; for a simulation the 95% half-width. An approximation has none.</summary>
    public IReadOnlyList<double>? Errors { get; init; }

    public static CurveContract From(Curve curve, SolveOptions options) => new()
    {
        Name = curve.Name,
        State = curve.State,
        StateName = curve.StateName,
        Deficit = curve.Deficit,
        ClaimClass = curve.ClaimClass,
        Values = NumberLists.Finite(curve.Values),
        Errors = curve.Errors is null ? null : RoundedErrors.Of(NumberLists.Finite(curve.Errors), curve.Values, options),
    };
}

/// <summary>What repeats a simulation.</summary>
internal sealed record SimulationRunContract
{
    /// <summary>The number of paths.</summary>
    public required long Paths { get; init; }

    /// <summary>The seed that was used.</summary>
    public required long Seed { get; init; }

    public static SimulationRunContract From(SimulationRun run) => new() { Paths = run.Paths, Seed = run.Seed };
}
