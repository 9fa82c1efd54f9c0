using RuinService.Core.Engines;
using RuinService.Core.Models;
using RuinService.Core.Processes;

namespace RuinService.Core.Questions;

/// <summary>One question in progress: the checked options, the lowered model and the context for the engines.</summary>
internal sealed class Inquiry
{
    /// <summary>The largest seed that survives JSON in every language.</summary>
    public const long LargestSeed = (1L << 53) - 1;

    private const long DefaultPaths = 100_000;

    private RiskProcess? _process;

    public Inquiry(RiskModel model, SolveOptions options, SolveContext context)
    {
        Guard.That(options.Tolerance is >= 1e-12 and <= 1e-2, "tolerance", $"is {options.Tolerance}; it must be from 1e-12 to 1e-2.");
        Guard.NotNegative(options.AbsoluteTolerance, "absoluteTolerance");
        Guard.Positive(options.Horizon ?? 1, "horizon");
        Guard.That(Enum.IsDefined(options.Method), "method", $"is {options.Method}; it must be auto, simulation or inversion.");
        Guard.That(options.Paths is null or > 0, "simulation.paths", $"is {options.Paths}; it must be 1 or more.");
        Guard.That(options.Seed is null or (>= 0 and <= LargestSeed), "simulation.seed", $"is {options.Seed}; it must be from 0 to {LargestSeed}.");
        Model = Guard.NotNull(model);
        Options = options;
        Context = context;
        Run = new SimulationRun(options.Paths ?? DefaultPaths, options.Seed ?? Random.Shared.NextInt64(int.MaxValue));
        double[] start = model.Arrivals.Start;
        Starts = options.ByState && model.StateNames is not null
            ? [start, .. start.Select((_, state) => start.Select((_, other) => other == state ? 1.0 : 0).ToArray())]
            : [start];
    }

    public RiskModel Model { get; }

    public SolveOptions Options { get; }

    public SolveContext Context { get; }

    /// <summary>The model net of reinsurance.</summary>
    public RiskProcess Process => _process ??= Model.Lower(Options.Reinsurance);

    /// <summary>The model's starting law, and then each state alone if the answer is by state.</summary>
    public IReadOnlyList<double[]> Starts { get; }

    /// <summary>The paths and seed, should anything be simulated.</summary>
    public SimulationRun Run { get; }

    public Accuracy Accuracy => new(Options.Tolerance, Options.AbsoluteTolerance);

    /// <summary>The problem for this inquiry's process, starts, horizon and accuracy.</summary>
    public Problem Pose(double[] heights, IReadOnlyList<Payoff> payoffs, double discount = 0) =>
        new(Process, heights, payoffs, Starts, discount, Options.Horizon, Accuracy);

    /// <summary>Solves by the method that the options choose.</summary>
    public Estimates Solve(Problem problem) => EngineChoice.Solve(problem, Options.Method, Run, Context);

    /// <summary>Labels a curve with the state that an entry of <see cref="Starts"/> stands for.</summary>
    public Curve ForStart(int start, Curve curve) => start == 0 ? curve : curve with { State = start - 1, StateName = Model.StateNames![start - 1] };
}
