using System.Numerics;
using RuinService.Core.Engines.Horizon;

namespace RuinService.Core.Engines.Grid;

/// <summary>A horizon by inversion in time. All discount rates share one mesh, so its error is that of a nearby process and the inversion does not magnify it.</summary>
/// <remarks>The simplest paths leave the sharpest kinks in time, so their share of the transform is swapped for a constant: its exact value at the horizon.</remarks>
internal sealed class MeshInversion(Problem problem, MeshSolver solver, SolveContext context)
{
    private const int MostRounds = 3;
    private const double ManyTerms = 200;
    private const double MostWorkOfSweep = 1e8;
    private const double MostWork = 1.5e11;

    private readonly double _horizon = problem.Horizon!.Value;

    // For each height, the highest frequency that the inversion looked at.
    private readonly double[] _frequency = new double[problem.Heights.Length];
    private readonly (int Row, int Point)[] _cells = [.. Enumerable.Range(0, problem.RowCount).SelectMany(row => problem.Heights.Select((_, i) => (row, i)))];
    private (Paths Paths, Estimates Values)? _known;
    private double _abscissa;
    private double _work;

    /// <summary>Whether the allowance for unseen ripples has at least doubled the shortfall.</summary>
    public bool RippleDominates { get; private set; }

    public Estimates Solve()
    {
        _known = SimplePaths();
        solver.Limit(MostWorkOfSweep);
        Estimates answer = Checked(out bool meshSuffices);
        for (int round = 1; round < MostRounds && !meshSuffices && _work < 30 * MostWorkOfSweep; round++)
        {
            // A small value comes from a line far to the right, where the solution falls more steeply.
            Mesh before = solver.Mesh;
            var finer = new Accuracy(problem.Accuracy.Relative / Math.Pow(10, round), problem.Accuracy.Absolute * Math.Exp(-(_abscissa - problem.Discount) * _horizon));
            solver.Adapt(new Complex(_abscissa, 30 * round / _horizon), finer);
            answer = solver.Mesh == before ? answer : Checked(out meshSuffices);
        }

        double shortfall = answer.Shortfall(problem.Accuracy);
        AddRipple(answer);
        RippleDominates = answer.Shortfall(problem.Accuracy) > 2 * shortfall;
        return answer with { Method = GridEngine.Method };
    }

    // Diffusion rounds kinks off, and they fade with the probability that nothing happens.
    private (Paths, Estimates)? SimplePaths()
    {
        if (problem.Process.Volatility > 0 || new StateSystem(problem.Process, 0).IsSigned || (problem.Process.Layers.Count == 1 && problem.Process.Arrivals.ClaimLaws.All(law => law.IsSmooth)))
        {
            return null;
        }

        bool premiumsDiffer = problem.Process.Layers[0].Premium.Distinct().Count() > 1;
        var first = new StateSystem(problem.Process, problem.Discount, Paths.FirstEvent);
        return premiumsDiffer && LatticeRecursion.TrySolve(problem, solver.Sources, context) is { } kept ? (Paths.SamePremium, kept)
            : Enumerable.Range(0, first.Count).Any(state => Math.Abs(first.Generator[state, state]) * _horizon < 30) ? (Paths.FirstEvent, new FirstClaim(problem, first, solver.Sources).Solve(context.Cancellation))
            : null;
    }

    private Estimates Checked(out bool meshSuffices)
    {
        // A check can match the answer at a point by chance, so the error of a transform, found over whole elements, is the least that is stated.
        // At the rate s a transform is at least e^(−sT) times the value.
        Estimates proxy = solver.Ultimate(problem.Discount + (3 / _horizon), new Accuracy(problem.Accuracy.Relative / 2, problem.Accuracy.Absolute / 40));
        Array.Clear(_frequency);
        Estimates answer = Invert(problem, Basis.Modes, _known);
        double[] allowed = Array.ConvertAll(_cells, cell => problem.Accuracy.Allowed(answer.Values[cell.Row][cell.Point]));

        // Many terms betray a kink near the horizon. Where it comes from an atom, more modes gain little, so the checks share much of the error.
        bool hasAtoms = _known is not null && new Atoms(StateSystem.Laws(problem.Process)).Count > 0;
        double Factor(int point) => hasAtoms && _frequency[point] * _horizon > ManyTerms ? 12 : 3;
        double[] Gaps(Estimates check) => Array.ConvertAll(_cells, cell => Factor(cell.Point) * Math.Abs(answer.Values[cell.Row][cell.Point] - check.Values[cell.Row][cell.Point]));

        // Near a kink in time the error of a check swings, and that of a second one swings otherwise.
        double[] gaps = Gaps(Invert(problem, Basis.CheckModes, _known));
        double[] others = _known is not null && gaps.Where((gap, k) => gap > 0.1 * allowed[k]).Any() ? Gaps(Invert(problem, Basis.CheckModes + 1, _known)) : gaps;
        meshSuffices = true;
        foreach (var (k, (row, i)) in _cells.Index())
        {
            double least = proxy.Errors[row][i] * Math.Min(20, answer.Values[row][i] / Math.Max(proxy.Values[row][i], double.Epsilon));
            double gap = Math.Max(least, Math.Max(gaps[k], others[k])), own = answer.Errors[row][i] + (_known?.Values.Errors[row][i] ?? 0);
            meshSuffices &= own + gap <= allowed[k] || gap <= own;
            answer.Errors[row][i] = own + gap;
        }

        return answer;
    }

    private Estimates Invert(Problem posed, int modes, (Paths Paths, Estimates Values)? known)
    {
        Complex[][] Transform(Complex discount, double[] heights)
        {
            int[] points = Array.ConvertAll(heights, height => Array.BinarySearch(problem.Heights, height));
            if (modes == Basis.Modes && discount.Imaginary != 0)
            {
                _abscissa = Math.Max(_abscissa, discount.Real);
                Array.ForEach(points, i => _frequency[i] = Math.Max(_frequency[i], Math.Abs(discount.Imaginary)));
            }

            Complex[][] rows = Rows(discount, heights, modes, Paths.All), swapped = known is null ? [] : Rows(discount, heights, modes, known.Value.Paths);
            for (int row = 0; row < swapped.Length; row++)
            {
                for (int i = heights[0] == 0 && RuinLevel.IsKnown(problem.Process) ? 1 : 0; i < heights.Length; i++)
                {
                    rows[row][i] += known!.Value.Values.Values[row][points[i]] - swapped[row][i];
                }
            }

            return rows;
        }

        return HorizonInversion.Invert(Transform, posed, isCheck: modes < Basis.Modes, context);
    }

    private Complex[][] Rows(Complex discount, double[] heights, int modes, Paths paths)
    {
        Solution solution = solver.Solve(discount, modes, paths, problem.Discount + (10 / _horizon));
        _work += Sweep.Work(paths == Paths.FirstEvent ? 0 : solution.Mesh.Entries, solution.Elements, solution.System, solution.PayoffCount, solution.Mesh.Laws.Count);
        return _work < MostWork
            ? solution.Rows(problem, heights, context.Cancellation)
            : throw new UnanswerableException("The grid method would take too long at this horizon. Use a looser tolerance, or method \"simulation\".");
    }

    private void AddRipple(Estimates answer)
    {
        const double Earlier = 0.8;
        var ripple = new LatticeRipple(problem.Process, _horizon, _known?.Paths);
        Dictionary<double, double> shares = _frequency.Distinct().ToDictionary(frequency => frequency, ripple.Above);
        double most = shares.Values.Max(), relative = problem.Accuracy.Relative;
        if (most < 1e-4 * relative)
        {
            return;
        }

        // T·f′(T), from the growth of ln f since an earlier horizon, which need not be known well.
        var rough = problem.Accuracy with { Relative = Math.Clamp(0.01 * relative / most, Math.Max(relative, Math.Min(1e-2, most)), 1e-2) };
        Estimates earlier = Invert(problem with { Horizon = Earlier * _horizon, Accuracy = rough }, Basis.CheckModes, null);

        // A surplus that stays at height 0 earns no teeth.
        foreach (var (row, i) in _cells.Where(cell => problem.Heights[cell.Point] > 0 || !RuinLevel.IsKnown(problem.Process)))
        {
            double value = answer.Values[row][i], growth = Math.Abs(Math.Log(value / earlier.Values[row][i]));
            answer.Errors[row][i] += value > 0 ? shares[_frequency[i]] * value * Math.Min(growth, 20) / (1 - Earlier) : 0;
        }
    }
}
