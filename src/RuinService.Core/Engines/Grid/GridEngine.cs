using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>Any claim law, on an adaptive mesh of heights: polynomials of degree 11, with the claim operator integrated exactly.</summary>
/// <remarks>
/// O(elements²) in time and memory, with the elements growing like the logarithm of the surplus. Preferred to an even grid with an FFT,
/// which would need millions of points for a large portfolio and converges erratically where atoms fall between its points.
/// </remarks>
internal sealed class GridEngine : IEngine
{
    public const string Method = "grid";

    private const int MostStates = 48;
    private const int MostStatesWithHorizon = 12;
    private const int PayoffsAtOnce = 12;
    private const double FewClaims = 12;
    private const double VeryFewClaims = 5;

    private const string Covered =
        "Claim laws with atoms or kinks (empirical, deterministic, uniform, pareto1, or any under excess-of-loss reinsurance) are solved in cramer-lundberg, "
        + "markov-modulated, borrow-invest, cat-bond without payments, and in sparre-andersen and multi-layer with phase-type or matrix-exponential waits. "
        + "Use one of those, a smooth claim law, or method \"simulation\".";

    public string? Obstacle(Problem problem)
    {
        int most = problem.Horizon is null ? MostStates : MostStatesWithHorizon;
        long states = problem.Process.Arrivals is RenewalArrivals renewal ? renewal.Wait.PhaseCount : problem.Process.Arrivals.StateCount;
        return states > most ? $"The grid method takes at most {most} states or waiting phases here, and this model has {states}. Use fewer, phase-type claims, or method \"simulation\"."
            : problem.Process.Arrivals.Matrices is not { HasPayments: false } ? $"No deterministic method covers these claims with these waits or payments. {Covered}"
            : null;
    }

    public Estimates Solve(Problem problem, SolveContext context)
    {
        var estimates = Estimates.For(problem, Method);
        for (int first = 0; first < problem.Payoffs.Count; first += PayoffsAtOnce)
        {
            Problem part = problem with { Payoffs = [.. problem.Payoffs.Skip(first).Take(PayoffsAtOnce)] };
            Estimates found = part.Horizon is null ? new MeshSolver(part, context).Ultimate(part.Discount, part.Accuracy) : WithinHorizon(part, context);
            found.Values.CopyTo(estimates.Values, problem.Row(first, 0));
            found.Errors.CopyTo(estimates.Errors, problem.Row(first, 0));
            context.Report((first + part.Payoffs.Count) / (double)problem.Payoffs.Count);
        }

        return double.IsFinite(estimates.Values.Concat(estimates.Errors).Sum(row => row.Sum()))
            ? estimates
            : throw new NumericalException("The values of this model span more than double precision holds. Try method \"simulation\".");
    }

    // Each method takes the heights that are still short of the accuracy, and each value comes from the method with the least error.
    private static Estimates WithinHorizon(Problem problem, SolveContext context)
    {
        var best = Estimates.Unknown(problem, Method);
        try
        {
            foreach (var (method, slack) in HorizonMethods(problem, context))
            {
                // No later method reaches 1e-9 where an earlier one has not gone beyond it.
                var enough = new Accuracy(slack * Math.Max(problem.Accuracy.Relative, 1e-9), slack * problem.Accuracy.Absolute);
                int[] open = [.. Enumerable.Range(0, problem.Heights.Length).Where(i => !best.Meets(enough, i))];
                if (open.Length > 0 && method(problem with { Heights = [.. open.Select(i => problem.Heights[i])] }) is { } found)
                {
                    TakeBetter(best, found, open);
                }
            }
        }
        catch (UnanswerableException) when (best.Errors.All(row => row.All(double.IsFinite)))
        {
            // A later method ran out of its budget; what was found before it stands.
        }

        return best;
    }

    private static void TakeBetter(Estimates best, Estimates found, int[] points)
    {
        for (int row = 0; row < best.Values.Length; row++)
        {
            foreach (var (k, i) in points.Index().Where(point => double.IsFinite(found.Values[row][point.Index] + found.Errors[row][point.Index])))
            {
                var (better, worse) = ((Value: best.Values[row][i], Error: best.Errors[row][i]), (Value: found.Values[row][k], Error: found.Errors[row][k]));
                (better, worse) = worse.Error < better.Error ? (worse, better) : (better, worse);

                // Where two methods contradict each other, either may be the right one.
                double gap = Math.Abs(better.Value - worse.Value);
                (best.Values[row][i], best.Errors[row][i]) = (better.Value, gap > better.Error + worse.Error ? gap + worse.Error : better.Error);
            }
        }
    }

    // An inversion converges slowly while the first few claims still leave kinks in time; Seal's formula and marching are slow for many claims.
    // A method is not tried on errors within its slack times the tolerance.
    private static IEnumerable<(Func<Problem, Estimates?> Method, double Slack)> HorizonMethods(Problem problem, SolveContext context)
    {
        bool isClassical = problem.Process is { HasConstantPremium: true, Volatility: 0, Arrivals.Matrices: { StateCount: 1, Streams: [{ Law.IsSmooth: false }] } };
        bool hasSeal = isClassical && problem.Discount == 0 && problem.Payoffs.All(payoff => payoff == Payoff.Ruin);
        bool sealFirst = hasSeal && new SealSolver(problem, context) is { Claims: <= FewClaims } or { IsExactAndQuick: true };
        Estimates Seal(Problem open) => new SealSolver(open, context).Solve();
        yield return (open => sealFirst ? Seal(open) : null, 1);

        var solver = new Lazy<MeshSolver>(() => new MeshSolver(problem, context));
        yield return (open => problem.Process.Layers[0].Premium.Distinct().Count() == 1 ? LatticeRecursion.TrySolve(open, solver.Value.Sources, context) : null, 1);

        bool marches = problem.Process.Volatility == 0, marchFirst = marches && !hasSeal && MarchingIsQuicker(problem.Process, problem.Horizon!.Value);
        Estimates March(Problem open) => MarchPlan.Solve(open, solver.Value.Sources, context);
        yield return (open => marchFirst ? March(open) : null, 1);

        MeshInversion? inversion = null;
        yield return (open => (inversion = new MeshInversion(open, new MeshSolver(open, context), context)).Solve(), marchFirst ? 20 : 1);
        yield return (open => hasSeal && !sealFirst ? Seal(open) : null, 1);
        yield return (open => marches && !marchFirst ? March(open) : null, 1);

        // At a loose tolerance the inversion stops before it has seen the kinks, and must then allow for the worst of them.
        Accuracy fine = new(1e-6, Math.Min(problem.Accuracy.Absolute, 1e-10));
        bool again = inversion is { RippleDominates: true } && problem.Accuracy.Relative > 3 * fine.Relative;
        yield return (open => again ? new MeshInversion(open with { Accuracy = fine }, new MeshSolver(open, context), context).Solve() : null, 1);
    }

    // Than an inversion. Marching needs many nodes where the surplus moves little: in a very short time, or near absolute ruin.
    private static bool MarchingIsQuicker(RiskProcess process, double horizon)
    {
        MatrixArrivals arrivals = process.Arrivals.Matrices!;
        double claims = horizon * arrivals.Streams.Sum(stream => Vectors.Dot(arrivals.Stationary, stream.Rates));
        return new Atoms(StateSystem.Laws(process)) switch
        {
            { Count: 0 } => false,
            { AreAll: false } => claims is > 0.1 and <= VeryFewClaims && !RuinLevel.IsSingular(process),
            { Span: not null } when !process.HasConstantPremium => claims <= FewClaims,
            _ => claims <= VeryFewClaims,
        };
    }
}
