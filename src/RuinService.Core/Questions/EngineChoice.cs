using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Layers;
using RuinService.Core.Engines.Simulation;
using RuinService.Numerics;

namespace RuinService.Core.Questions;

/// <summary>Picks the engine for a problem, and turns to the next when one breaks down or misses the accuracy.</summary>
internal static class EngineChoice
{
    /// <summary>The method's name in an answer that was simulated.</summary>
    public const string Simulated = "simulation";

    private const string Exact = "exact";

    // Quickest first.
    private static readonly IEngine[] Deterministic =
    [
        new PositiveEngine(),
        new LadderEngine(),
        new LayeredEngine(),
        new Engines.Grid.GridEngine(),
    ];

    /// <summary>Also answers what needs no engine: no heights, no claims, or certain ruin.</summary>
    public static Estimates Solve(Problem problem, SolveMethod method, SimulationRun run, SolveContext context)
    {
        if (problem.Heights.Length == 0 || !problem.Process.Arrivals.ClaimLaws.Any())
        {
            return Estimates.For(problem, Exact) with { Warnings = problem.Heights.Length == 0 ? [] : ["Ruin is impossible: no state has claims."] };
        }

        bool certain = problem is { Horizon: null, Discount: 0, Process.RuinIsCertain: true };
        Estimates found = certain && problem.Payoffs.All(payoff => payoff == Payoff.Ruin) ? Estimates.For(problem, Exact) : ByMethod(problem, method, run, context);
        for (int row = 0; row < problem.RowCount; row++)
        {
            Payoff payoff = problem.Payoffs[row / problem.Starts.Count];
            if (certain && payoff == Payoff.Ruin && found.Method != Simulated)
            {
                Array.Fill(found.Values[row], 1);
                Array.Clear(found.Errors[row]);
            }

            Confine(found.Values[row], found.Errors[row], payoff.IsBounded ? 1 : double.PositiveInfinity);
        }

        return found;
    }

    private static Estimates ByMethod(Problem problem, SolveMethod method, SimulationRun run, SolveContext context)
    {
        IEngine[] simulation = [new SimulationEngine(run)];
        IEngine[] engines = method switch
        {
            SolveMethod.Simulation => simulation,
            SolveMethod.Inversion => [new Engines.Inversion.InversionEngine()],
            _ => Deterministic,
        };

        var (best, obstacle) = Best(engines, problem, context);
        if (method == SolveMethod.Auto && problem.Horizon is not null)
        {
            int[] open = [.. Enumerable.Range(0, problem.Heights.Length).Where(i => best?.Meets(problem.Accuracy with { Relative = Verdict.Useless }, i) != true)];
            if (open.Length > 0 && Best(simulation, problem with { Heights = [.. open.Select(i => problem.Heights[i])] }, context).Found is { } simulated)
            {
                return open.Length == problem.Heights.Length
                    ? simulated with { Warnings = ["No deterministic method is practical for this model with a horizon, so it was simulated.", .. simulated.Warnings] }
                    : Patched(best!, simulated, open);
            }
        }

        return best ?? throw new UnanswerableException(obstacle);
    }

    // One value that is out of a method's reach must not cost the others their digits.
    private static Estimates Patched(Estimates best, Estimates simulated, int[] points)
    {
        for (int row = 0; row < best.Values.Length; row++)
        {
            foreach (var (k, i) in points.Index())
            {
                (best.Values[row][i], best.Errors[row][i]) = (simulated.Values[row][k], simulated.Errors[row][k]);
            }
        }

        string notice = $"The method \"{best.Method}\" could not reach every surplus, so some were simulated. The errors show which.";
        return best with { Method = Simulated, Warnings = [notice, .. best.Warnings, .. simulated.Warnings] };
    }

    private static (Estimates? Found, string Obstacle) Best(IEngine[] engines, Problem problem, SolveContext context)
    {
        Estimates? best = null;
        string? obstacle = null, breakdown = null;
        foreach (IEngine engine in engines)
        {
            try
            {
                if ((obstacle = engine.Obstacle(problem)) is null)
                {
                    Estimates found = engine.Solve(problem, context);
                    best = best is null || found.Shortfall(problem.Accuracy) < best.Shortfall(problem.Accuracy) ? found : best;
                    if (best.Meets(problem.Accuracy))
                    {
                        break;
                    }
                }
            }
            catch (NumericalException failure)
            {
                breakdown ??= $"{failure.Message} Less extreme parameters, a looser tolerance or another method may work.";
            }
            catch (UnanswerableException refusal)
            {
                breakdown ??= refusal.Message;
            }
        }

        return (best, breakdown ?? obstacle ?? "No method applies.");
    }

    // What rounding put outside the possible range is moved back, and is at least that far off.
    private static void Confine(double[] values, double[] errors, double most)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            if (value < Accuracy.Underflow || value > most)
            {
                values[i] = Math.Clamp(value, 0, most) + 0.0;
                errors[i] = Math.Max(errors[i], value > most ? value - most : Math.Min(Math.Abs(value), value < 0 ? double.MaxValue : Accuracy.Underflow / 1e4));
            }
        }
    }
}
