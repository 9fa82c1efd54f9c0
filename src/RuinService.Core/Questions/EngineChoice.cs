using RuinService.Core.Engines;
using RuinService.Numerics;

namespace RuinService.Core.Questions;

/// <summary>Picks the engine for a problem, and turns to the next when one breaks down or misses the accuracy.</summary>
internal static class EngineChoice
{
    /// <summary>The method's name in an answer that was simulated.</summary>
    public const string Simulated = "simulation";

    // Quickest first.
    private static readonly IEngine[] Deterministic =
    [
    ];

    public static Estimates Solve(Problem problem, SolveMethod method, SimulationRun run, SolveContext context)
    {
        IEngine[] engines = method switch
        {
            SolveMethod.Simulation => [],
            SolveMethod.Inversion => [],
            _ => Deterministic,
        };

        Estimates? best = null;
        string obstacle = "No engine applies.";
        foreach (IEngine engine in engines)
        {
            try
            {
                if (engine.Obstacle(problem) is string reason)
                {
                    obstacle = reason;
                    continue;
                }

                Estimates found = engine.Solve(problem, context);
                best = best is null || found.Shortfall(problem.Accuracy) < best.Shortfall(problem.Accuracy) ? found : best;
                if (best.Shortfall(problem.Accuracy) <= 1)
                {
                    break;
                }
            }
            catch (NumericalException failure)
            {
                obstacle = failure.Message;
            }
        }

        return best ?? throw new UnanswerableException(obstacle);
    }
}
