using System.Numerics;

namespace RuinService.Core.Questions;

/// <summary>What every answer says about itself.</summary>
public abstract record Answer
{
    private protected Answer()
    {
    }

    /// <summary>What the caller should know: why ruin is certain, what does not exist, which tolerance was missed.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Whether every factorisation came from the cache; null if none was needed.</summary>
    public bool? CacheHit { get; internal init; }
}

/// <summary>Curves over one axis. The first is the headline.</summary>
public sealed record CurveSet : Answer
{
    internal CurveSet(string axisName, IReadOnlyList<double> axis, IReadOnlyList<Curve> curves, string method) =>
        (AxisName, Axis, Curves, Method) = (axisName, axis, curves, method);

    /// <summary>What the axis holds: <c>surplus</c> or <c>target</c>.</summary>
    public string AxisName { get; }

    /// <summary>The points, in the order asked.</summary>
    public IReadOnlyList<double> Axis { get; }

    /// <summary>One value for each point in each.</summary>
    public IReadOnlyList<Curve> Curves { get; internal init; }

    /// <summary>The method that gave the values.</summary>
    public string Method { get; }

    /// <summary>Whether every error is within the tolerances. Always true for a simulation, where they do not apply.</summary>
    public bool ToleranceMet { get; internal init; } = true;

    /// <summary>The paths and seed used; null unless the method is a simulation.</summary>
    public SimulationRun? Simulation { get; internal init; }
}

/// <summary>One curve, told from the others by its name, state, deficit and claim class.</summary>
public sealed record Curve
{
    internal Curve(string name, IReadOnlyList<double> values, IReadOnlyList<double>? errors) => (Name, Values, Errors) = (name, values, errors);

    /// <summary>The quantity, such as <c>ruinProbability</c>.</summary>
    public string Name { get; internal init; }

    /// <summary>One for each point of the axis.</summary>
    public IReadOnlyList<double> Values { get; internal init; }

    /// <summary>The absolute error of each value; null for an approximation.</summary>
    public IReadOnlyList<double>? Errors { get; internal init; }

    /// <summary>The starting state; null for the mean over the starting law.</summary>
    public int? State { get; internal init; }

    /// <summary>The name of the starting state, if it has one.</summary>
    public string? StateName { get; internal init; }

    /// <summary>The deficit that a severity curve is for.</summary>
    public double? Deficit { get; internal init; }

    /// <summary>The class of the claim that causes ruin.</summary>
    public int? ClaimClass { get; internal init; }
}

/// <summary>What repeats a simulation.</summary>
/// <param name="Paths">The number of paths.</param>
/// <param name="Seed">The seed.</param>
public sealed record SimulationRun(long Paths, long Seed);

/// <summary>How fast ruin becomes unlikely: ψ(u) ~ CramerConstant·e^(−AdjustmentCoefficient·u). What does not exist is null, and a warning says why.</summary>
public sealed record LundbergAnalysis : Answer
{
    internal LundbergAnalysis()
    {
    }

    /// <summary>The long-run growth of the surplus per unit of time, in the top layer and before interest.</summary>
    public double? Drift { get; internal init; }

    /// <summary>The drift over the claims paid per unit of time.</summary>
    public double? SafetyLoading { get; internal init; }

    /// <summary>Whether the ruin probability is 1 from every surplus.</summary>
    public bool RuinIsCertain { get; internal init; }

    /// <summary>R, per unit of money.</summary>
    public double? AdjustmentCoefficient { get; internal init; }

    /// <summary>The absolute error of R.</summary>
    public double? AdjustmentCoefficientError { get; internal init; }

    /// <summary>C, for the starting law.</summary>
    public double? CramerConstant { get; internal init; }

    /// <summary>The absolute error of C.</summary>
    public double? CramerConstantError { get; internal init; }

    /// <summary>The decay rates of ψ, by rising real and then imaginary part.</summary>
    public IReadOnlyList<Complex>? Roots { get; internal init; }

    /// <summary>The absolute error of each root.</summary>
    public IReadOnlyList<double>? RootErrors { get; internal init; }

    /// <summary>The long-run share of time in each state.</summary>
    public IReadOnlyList<double> Stationary { get; internal init; } = [];

    /// <summary>κ(α) at each point asked, and null where it is infinite.</summary>
    public IReadOnlyList<double?>? Kappa { get; internal init; }
}

/// <summary>Simulated paths of the surplus.</summary>
public sealed record PathSet : Answer
{
    internal PathSet(IReadOnlyList<SamplePath> paths, double ruinLevel, SimulationRun simulation) => (Paths, RuinLevel, Simulation) = (paths, ruinLevel, simulation);

    /// <summary>The paths from each initial surplus in turn.</summary>
    public IReadOnlyList<SamplePath> Paths { get; }

    /// <summary>The surplus below which a path is ruined.</summary>
    public double RuinLevel { get; }

    /// <summary>The paths from each initial surplus, and the seed.</summary>
    public SimulationRun Simulation { get; }
}

/// <summary>The corners of one path, until ruin or the horizon. A jump is two corners at one time.</summary>
public sealed record SamplePath
{
    internal SamplePath(IReadOnlyList<double> times, IReadOnlyList<double> levels, IReadOnlyList<int> states, double? ruinTime) =>
        (Times, Levels, States, RuinTime) = (times, levels, states, ruinTime);

    /// <summary>The time of each corner.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The surplus at each corner.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>The state at each corner.</summary>
    public IReadOnlyList<int> States { get; }

    /// <summary>The time of ruin; null if the path reaches the horizon.</summary>
    public double? RuinTime { get; }
}
