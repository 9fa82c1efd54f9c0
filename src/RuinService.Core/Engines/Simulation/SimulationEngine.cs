using RuinService.Core.Processes;
using RuinService.Core.Questions;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Monte Carlo for every process, law and payoff. Errors are 95% half-widths, plus what truncation may have lost.</summary>
/// <remarks>
/// The cost is paths × events for each starting state that is asked, and for each height as well where the premium depends on it.
/// </remarks>
internal sealed class SimulationEngine(SimulationRun run) : IEngine
{
    private const string Truncated =
        "Long paths were cut short while far from ruin. The errors include a cautious estimate of what that changes.";

    private const string Wild = "A simulated payoff has an infinite variance under this claim law, so its errors are rough and the true value is more often above the estimate than below.";

    /// <summary>How many threads share the paths. The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether exponential claims run in vector lanes.</summary>
    public bool Vectorised { get; init; } = true;

    public string? Obstacle(Problem problem) => problem.Process.Arrivals.ClaimLaws.Any() ? null : "There are no claims to simulate.";

    public Estimates Solve(Problem problem, SolveContext context)
    {
        Estimates estimates = Estimates.For(problem, EngineChoice.Simulated), biases = Estimates.For(problem, EngineChoice.Simulated);
        var sizes = new PayoffSizes(problem);
        List<TiltPlan>? plans = LadderWalker.Suits(problem) ? null : TiltPlan.For(problem, context.Cancellation);
        var strata = Strata(problem);
        for (int s = 0; s < strata.Count; s++)
        {
            var (start, family, shares) = strata[s];
            var cohort = new Cohort(problem, start, RandomStream.Key(run.Seed, family), run.Paths, sizes, context.Cancellation);
            Func<Walker>[] walkers = [.. plans?.SelectMany(plan => plan.Bands(cohort.States)).Select(band => (Func<Walker>)(() => WalkerFor(cohort, band))) ?? LadderWalker.Plan(cohort)];
            for (int w = 0; w < walkers.Length; w++)
            {
                if (walkers[w]() is { Heights.Length: > 0 } walker)
                {
                    Tally tally = PathPool.Run(walker, run.Paths, Threads, share => context.Report((s + ((w + share) / walkers.Length)) / strata.Count));
                    Gather(cohort, walker, tally, shares, estimates, biases.Errors);
                }
            }
        }

        List<string> warnings = sizes.HasWildPayoff ? [Wild] : [];
        double truncation = Close(problem, estimates, biases.Errors);

        // Under a heavy tail the remainder is an estimate and no bound, so even a small one is declared.
        warnings.AddRange(truncation > (problem.Process.HasHeavyTail() ? 1e-3 : 0.25) ? [Truncated] : []);
        context.Report(1);
        return estimates with { Warnings = warnings };
    }

    // One starting law is drawn from. Several are mixed from a full set of paths for each state.
    private static List<(double[] Start, int Family, double[] Shares)> Strata(Problem problem)
    {
        int[] states = [.. Enumerable.Range(0, problem.Process.Arrivals.StateCount)];
        return problem.Starts.Count == 1
            ? [(problem.Starts[0], 0, [1])]
            : [.. states.Where(state => problem.Starts.Any(start => start[state] > 0))
                .Select(state => (Array.ConvertAll(states, other => other == state ? 1.0 : 0), state, problem.Starts.Select(start => start[state]).ToArray()))];
    }

    // Adds one stratum's share to each row. Strata are independent, so half-widths add in squares; biases just add.
    private static void Gather(Cohort cohort, Walker walker, Tally tally, double[] shares, Estimates estimates, double[][] biases)
    {
        Problem problem = cohort.Problem;
        for (int payoff = 0; payoff < problem.Payoffs.Count; payoff++)
        {
            double damping = Math.Exp(-walker.DeficitDecay * (problem.Payoffs[payoff].DeficitAbove ?? 0));
            var rows = shares.Select((share, start) => (Share: share, Row: problem.Row(payoff, start))).Where(found => found.Share > 0).ToArray();
            foreach (var (index, (mean, halfWidth, bias)) in tally.Summarise(payoff, cohort.Paths, index => damping * cohort.Sizes.At(payoff, walker.Heights[index])).Index())
            {
                foreach (var (share, row) in rows)
                {
                    double scale = share * walker.Scale(index);
                    int i = walker.From + index;
                    estimates.Values[row][i] += scale * mean;
                    estimates.Errors[row][i] = double.Hypot(estimates.Errors[row][i], scale * halfWidth);
                    biases[row][i] += scale * bias;
                }
            }
        }
    }

    // Completes the errors, and returns the largest share that truncation has in any.
    private static double Close(Problem problem, Estimates estimates, double[][] biases)
    {
        double truncation = 0;
        for (int row = 0; row < problem.RowCount; row++)
        {
            Payoff payoff = problem.Payoffs[row / problem.Starts.Count];
            double most = payoff.IsBounded ? 1 : double.MaxValue;
            double[] values = estimates.Values[row], errors = estimates.Errors[row];
            for (int i = values.Length - 1; i >= 0; i--)
            {
                if (!double.IsFinite(values[i] + errors[i] + biases[row][i]))
                {
                    throw new UnanswerableException("The simulated payoff overflows double precision. Choose a larger unit of money or lower powers.");
                }

                // Ruin cannot grow with the height, but neighbours with different tilts may say so by chance.
                double lift = payoff == Payoff.Ruin && i + 1 < values.Length ? Math.Max(0, values[i + 1] - values[i]) : 0;
                errors[i] = Math.Min(errors[i] + biases[row][i] + lift + Math.Exp(-Scales.Underflow), most);
                values[i] = lift > 0 ? values[i + 1] : Math.Min(values[i], most);
                truncation = Math.Max(truncation, biases[row][i] / errors[i]);
            }
        }

        return truncation;
    }

    private Walker WalkerFor(Cohort cohort, Band band)
    {
        RiskProcess process = cohort.Problem.Process;
        return !process.HasConstantPremium ? new LayerWalker(cohort, band)
            : Vectorised && LaneWalker.Suits(process, band) ? new LaneWalker(cohort, band)
            : new LossWalker(cohort, band);
    }
}
