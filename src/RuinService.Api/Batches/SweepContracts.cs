using System.Text.Json;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Batches;

/// <summary>One question, asked again for each value of one of its numbers.</summary>
internal sealed record SweepRequest
{
    /// <summary>The family and question, as the path of their own operation. Any question but sample-paths.</summary>
    public required string Route { get; init; }

    /// <summary>The body that this route takes.</summary>
    public required JsonElement Request { get; init; }

    /// <summary>A JSON Pointer to the number to vary, such as /model/premiumRate or /reinsurance/retention. It may name an optional field that the request leaves out.</summary>
    public required string Pointer { get; init; }

    /// <summary>What to put there, in that number's unit.</summary>
    [Limited(Limit.BatchItems)]
    public required double[] Values { get; init; }
}

/// <summary>Curves over the parameter of a sweep.</summary>
internal sealed record SweepReply : Reply
{
    /// <summary>The pointer, and every value asked for.</summary>
    public required AxisContract Axis { get; init; }

    /// <summary>Each curve of the question at each of its surpluses or targets. The first is the headline.</summary>
    public required IReadOnlyList<SweepCurve> Curves { get; init; }

    /// <summary>The methods that gave the values, separated by commas. Absent for lundberg.</summary>
    public string? Method { get; init; }

    /// <summary>Whether every error is within the tolerances.</summary>
    public required bool ToleranceMet { get; init; }

    /// <summary>Present whenever something was simulated. All values share the seed, so that their differences are not noise.</summary>
    public SimulationRunContract? Simulation { get; init; }

    /// <summary>The values that have no answer, and why.</summary>
    public required IReadOnlyList<SweepFailure> Failed { get; init; }

    /// <summary>The warnings of the answers, each with the values it is for.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>One quantity at each value of the parameter.</summary>
internal sealed record SweepCurve
{
    /// <summary>The quantity, such as ruinProbability, capital or adjustmentCoefficient.</summary>
    public required string Name { get; init; }

    /// <summary>The initial surplus that it is for, in money. Absent where the sweep moves it.</summary>
    public double? Surplus { get; init; }

    /// <summary>The ruin probability that a capital curve aims at. Absent where the sweep moves it.</summary>
    public double? Target { get; init; }

    /// <summary>The starting state, as in the question's own reply.</summary>
    public int? State { get; init; }

    /// <summary>The name of that state.</summary>
    public string? StateName { get; init; }

    /// <summary>The deficit of a severity curve, in money. Absent where the sweep moves it.</summary>
    public double? Deficit { get; init; }

    /// <summary>The claim class, as in the question's own reply.</summary>
    public int? ClaimClass { get; init; }

    /// <summary>One for each value of the parameter; null where that value failed or the quantity does not exist.</summary>
    public required IReadOnlyList<double?> Values { get; init; }

    /// <summary>The absolute error of each value. An approximation has none.</summary>
    public IReadOnlyList<double?>? Errors { get; init; }
}

/// <summary>A value of the parameter that has no answer.</summary>
internal sealed record SweepFailure
{
    /// <summary>Its position among the values, counted from 0.</summary>
    public required int Index { get; init; }

    /// <summary>The value.</summary>
    public required double Value { get; init; }

    /// <summary>What the request would have got on its own.</summary>
    public required Refusal Problem { get; init; }
}
