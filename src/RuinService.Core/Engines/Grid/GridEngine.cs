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

    // Each value comes from the method with the least error, of those tried until the accuracy is met.
    private static Estimates WithinHorizon(Problem problem, SolveContext context)
    {
        // No later method reaches 1e-9 where an earlier one has not gone beyond it.
        Accuracy enough = problem.Accuracy with { Relative = Math.Max(problem.Accuracy.Relative, 1e-9) };
        Estimates? best = null;
        try
        {
            foreach (Estimates found in HorizonMethods(problem, context).OfType<Estimates>())
            {
                TakeBetter(best ??= found, found);
                if (best.Shortfall(enough) <= 1)
                {
                    break;
                }
            }
        }
        catch (UnanswerableException) when (best?.Shortfall(enough) < double.PositiveInfinity)
        {
            // A later method ran out of its budget; what was found before it stands.
        }

        return best!;
    }

    private static void TakeBetter(Estimates best, Estimates found)
    {
        for (int row = 0; row < best.Values.Length; row++)
        {
            foreach (int i in Enumerable.Range(0, best.Values[row].Length).Where(i => found.Errors[row][i] < best.Errors[row][i]))
            {
                (best.Values[row][i], best.Errors[row][i]) = (found.Values[row][i], found.Errors[row][i]);
            }
        }
    }

    // An inversion converges slowly while the first few claims still leave kinks in time, and Seal's formula is slow for many claims.
    private static IEnumerable<Estimates?> HorizonMethods(Problem problem, SolveContext context)
    {
        bool isClassical = problem.Process is { HasConstantPremium: true, Volatility: 0, Arrivals.Matrices: { StateCount: 1, Streams: [{ Law.IsSmooth: false }] } };
        SealSolver? seal = isClassical && problem.Discount == 0 && problem.Payoffs.All(payoff => payoff == Payoff.Ruin) ? new SealSolver(problem, context) : null;
        bool sealFirst = seal is { Claims: <= FewClaims } or { IsExactAndQuick: true };
        yield return sealFirst ? seal!.Solve() : null;
        var solver = new MeshSolver(problem, context);
        yield return problem.Process.Layers[0].Premium.Distinct().Count() == 1 ? LatticeRecursion.TrySolve(problem, solver.Sources, context) : null;
        var inversion = new MeshInversion(problem, solver, context);
        yield return inversion.Solve();
        yield return sealFirst ? null : seal?.Solve();

        // At a loose tolerance the inversion stops before it has seen the kinks, and must then allow for the worst of them.
        Accuracy fine = new(1e-6, Math.Min(problem.Accuracy.Absolute, 1e-10));
        yield return inversion.RippleDominates && problem.Accuracy.Relative > 3 * fine.Relative ? new MeshInversion(problem with { Accuracy = fine }, solver, context).Solve() : null;
    }
}
