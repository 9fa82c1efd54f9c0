using RuinService.Core.Engines.Simulation;

namespace RuinService.Core.Questions;

internal static class SamplePathsQuestion
{
    private const long DefaultPaths = 20;

    /// <summary>Path k has the same claims from every surplus, so a plot shows what the capital alone changes.</summary>
    public static PathSet Answer(Inquiry inquiry, IReadOnlyList<double> surplus)
    {
        double horizon = inquiry.Options.Horizon ?? throw Guard.Fault("horizon", $"is missing; sample paths need a time at which to stop.");
        SimulationRun run = inquiry.Run with { Paths = inquiry.Options.Paths ?? DefaultPaths };
        var axis = new SurplusAxis(surplus, inquiry.Process, allowRuined: false);
        long most = PathTracer.MostCorners / 2 / axis.Values.Length;
        Guard.That(run.Paths <= most, "simulation.paths", $"is {run.Paths}; for sample paths from {axis.Values.Length} surplus values it must be at most {most}.");

        var tracer = new PathTracer(inquiry.Process, horizon, inquiry.Context.Cancellation);
        ulong key = RandomStream.Key(run.Seed, 0);
        List<SamplePath> paths = [];
        foreach (var (start, height) in axis.Values.Zip(axis.Spread(axis.Heights, 0)))
        {
            for (long path = 0; path < run.Paths; path++)
            {
                paths.Add(tracer.Trace(start, height, new RandomStream(key, path)));
            }
        }

        return new PathSet(paths, inquiry.Process.RuinLevel, run);
    }
}
