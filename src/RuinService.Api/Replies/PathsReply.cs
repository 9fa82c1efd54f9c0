using System.Text.Json.Serialization;
using RuinService.Core.Questions;

namespace RuinService.Api.Replies;

/// <summary>Simulated paths of the surplus.</summary>
internal sealed record PathsReply : Reply
{
    /// <summary>The paths from each initial surplus in turn.</summary>
    public required IReadOnlyList<PathContract> Paths { get; init; }

    /// <summary>The surplus below which a path is ruined, in money.</summary>
    public required double RuinLevel { get; init; }

    /// <summary>The paths from each initial surplus, and the seed; send it back to repeat the run.</summary>
    public required SimulationRunContract Simulation { get; init; }

    /// <summary>What the caller should know about the paths.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public static PathsReply From(PathSet answer) => new()
    {
        Paths = [.. answer.Paths.Select(path => new PathContract
        {
            Times = NumberLists.Finite(path.Times),
            Levels = NumberLists.Finite(path.Levels),
            States = path.States,
            RuinTime = NumberLists.Finite(path.RuinTime),
        })],
        RuinLevel = answer.RuinLevel,
        Simulation = SimulationRunContract.From(answer.Simulation),
        Warnings = answer.Warnings,
        CacheHit = answer.CacheHit,
    };
}

/// <summary>The corners of one path, until ruin or the horizon. A jump is two corners at one time.</summary>
internal sealed record PathContract
{
    /// <summary>The time of each corner.</summary>
    public required IReadOnlyList<double> Times { get; init; }

    /// <summary>The surplus at each corner, in money.</summary>
    public required IReadOnlyList<double> Levels { get; init; }

    /// <summary>The state at each corner, counted from 0.</summary>
    public required IReadOnlyList<int> States { get; init; }

    /// <summary>The time of ruin; null if the path reaches the horizon.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public required double? RuinTime { get; init; }
}
