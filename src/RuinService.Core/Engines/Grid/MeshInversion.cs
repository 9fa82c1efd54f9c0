using System.Numerics;
using RuinService.Core.Engines.Horizon;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>A horizon by inversion in time. All discount rates share one mesh, so its error is that of a nearby process and the inversion does not magnify it.</summary>
internal sealed class MeshInversion(Problem problem, SolveContext context)
{
    private const int MostRounds = 3;
    private const double MostWorkOfSweep = 1e8;
    private const double MostWork = 1.5e11;

    private readonly MeshSolver _solver = new(problem, context);
    private readonly double _horizon = problem.Horizon!.Value;

    // For each height, the highest frequency that the inversion looked at.
    private readonly double[] _frequency = new double[problem.Heights.Length];
    private readonly Dictionary<double, double[][]> _firstClaims = [];

    // Diffusion rounds kinks off, and they fade with the probability that nothing happens.
    private readonly bool _hasKinks = problem.Process.Volatility == 0 && problem.Process.Arrivals.Matrices is { } arrivals
        && Enumerable.Range(0, arrivals.StateCount).Any(state => Math.Abs(arrivals.Quiet[state, state]) * problem.Horizon < 30)
        && (problem.Process.Layers.Count > 1 || problem.Process.Arrivals.ClaimLaws.Any(law => !law.IsSmooth));

    private double _abscissa;
    private double _work;

    public Estimates Solve()
    {
        _solver.Limit(MostWorkOfSweep);

        Estimates answer = Checked(out bool meshSuffices);
        for (int round = 1; round < MostRounds && !meshSuffices && _work < 30 * MostWorkOfSweep; round++)
        {
            // A small value comes from a line far to the right, where the solution falls more steeply.
            Mesh before = _solver.Mesh;
            var finer = new Accuracy(problem.Accuracy.Relative / Math.Pow(10, round), problem.Accuracy.Absolute * Math.Exp(-(_abscissa - problem.Discount) * _horizon));
            _solver.Adapt(new Complex(_abscissa, 10 * round / _horizon), finer);
            answer = _solver.Mesh == before ? answer : Checked(out meshSuffices);
        }

        AddRipple(answer);
        return answer with { Method = GridEngine.Method };
    }

    private Estimates Checked(out bool meshSuffices)
    {
        // A check can match the answer at a point by chance, so the error of a transform, found over whole elements, is the least that is stated.
        // At the rate s a transform is at least e^(−sT) times the value.
        Estimates proxy = _solver.Ultimate(problem.Discount + (3 / _horizon), new Accuracy(problem.Accuracy.Relative / 2, problem.Accuracy.Absolute / 40));
        Array.Clear(_frequency);
        Estimates answer = Invert(problem, Basis.Modes);
        double[][] gaps = [.. proxy.Errors.Select((errors, row) => errors.Select((error, i) =>
            error * Math.Min(20, answer.Values[row][i] / Math.Max(proxy.Values[row][i], double.Epsilon))).ToArray())];
        (int Row, int Point)[] cells = [.. Enumerable.Range(0, problem.RowCount).SelectMany(row => problem.Heights.Select((_, i) => (row, i)))];
        double Allowed((int Row, int Point) cell) => problem.Accuracy.Allowed(answer.Values[cell.Row][cell.Point]);

        // Near a kink in time the error of a check swings, and may happen to match that of the answer. A second one then swings otherwise.
        for (int modes = Basis.CheckModes; modes <= Basis.CheckModes + 1; modes++)
        {
            Estimates check = Invert(problem, modes);
            Array.ForEach(cells, cell => gaps[cell.Row][cell.Point] = Math.Max(gaps[cell.Row][cell.Point], 3 * Math.Abs(answer.Values[cell.Row][cell.Point] - check.Values[cell.Row][cell.Point])));
            if (!_hasKinks || cells.All(cell => gaps[cell.Row][cell.Point] < 0.1 * Allowed(cell)))
            {
                break;
            }
        }

        meshSuffices = true;
        foreach (var (row, i) in cells)
        {
            meshSuffices &= answer.Errors[row][i] + gaps[row][i] <= Allowed((row, i)) || gaps[row][i] <= answer.Errors[row][i];
            answer.Errors[row][i] += gaps[row][i];
        }

        return answer;
    }

    // Where there are kinks, the mesh's share of ruin at the first event is swapped for a constant: its exact value at the horizon.
    private Estimates Invert(Problem posed, int modes)
    {
        double[][]? first = _hasKinks ? FirstClaims(posed.Horizon!.Value) : null;
        Complex[][] Transform(Complex discount, double[] heights)
        {
            int[] points = Array.ConvertAll(heights, height => Array.BinarySearch(problem.Heights, height));
            if (modes == Basis.Modes && discount.Imaginary != 0)
            {
                _abscissa = Math.Max(_abscissa, discount.Real);
                Array.ForEach(points, i => _frequency[i] = Math.Max(_frequency[i], Math.Abs(discount.Imaginary)));
            }

            Complex[][] rows = Rows(discount, heights, modes, firstEventOnly: false);
            if (first is not null)
            {
                Complex[][] swapped = Rows(discount, heights, modes, firstEventOnly: true);
                for (int row = 0; row < rows.Length; row++)
                {
                    for (int i = heights[0] == 0 && RuinLevel.IsKnown(problem.Process) ? 1 : 0; i < heights.Length; i++)
                    {
                        rows[row][i] += first[row][points[i]] - swapped[row][i];
                    }
                }
            }

            return rows;
        }

        return HorizonInversion.Invert(Transform, posed, isCheck: modes < Basis.Modes, context);
    }

    private Complex[][] Rows(Complex discount, double[] heights, int modes, bool firstEventOnly)
    {
        Solution solution = _solver.Solve(discount, modes, firstEventOnly, problem.Discount + (10 / _horizon));
        _work += Sweep.Work(firstEventOnly ? 0 : solution.Mesh.Entries, solution.Elements, solution.System, solution.PayoffCount, solution.Mesh.Laws.Count);
        return _work < MostWork
            ? solution.Rows(problem, heights, context.Cancellation)
            : throw new UnanswerableException("The grid method would take too long at this horizon. Use a looser tolerance, or method \"simulation\".");
    }

    // By row and height.
    private double[][] FirstClaims(double horizon)
    {
        if (_firstClaims.TryGetValue(horizon, out double[][]? rows))
        {
            return rows;
        }

        var system = new StateSystem(problem.Process, problem.Discount, firstEventOnly: true);
        var first = new FirstClaim(system, _solver.Sources, horizon);
        double[][] starts = [.. problem.Starts.Select(start => system.Arrivals.Entry.ApplyLeft(start))];
        rows = Estimates.For(problem, GridEngine.Method).Values;
        for (int i = problem.Heights[0] == 0 && RuinLevel.IsKnown(problem.Process) ? 1 : 0; i < problem.Heights.Length; i++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (int payoff = 0; payoff < problem.Payoffs.Count; payoff++)
            {
                double[] byState = [.. Enumerable.Range(0, system.Count).Select(state => first.Value(payoff, state, problem.Heights[i]))];
                for (int start = 0; start < starts.Length; start++)
                {
                    rows[problem.Row(payoff, start)][i] = Vectors.Dot(starts[start], byState);
                }
            }
        }

        return _firstClaims[horizon] = rows;
    }

    private void AddRipple(Estimates answer)
    {
        const double Earlier = 0.8;
        var ripple = new LatticeRipple(problem.Process, _horizon);
        double[] shares = Array.ConvertAll(_frequency, ripple.Above);
        if (shares.Max() < 1e-4 * problem.Accuracy.Relative)
        {
            return;
        }

        // T·f′(T), from the growth of ln f since an earlier horizon.
        Estimates earlier = Invert(problem with { Horizon = Earlier * _horizon }, Basis.CheckModes);
        for (int row = 0; row < problem.RowCount; row++)
        {
            for (int i = 0; i < shares.Length; i++)
            {
                double value = answer.Values[row][i], growth = Math.Abs(Math.Log(value / earlier.Values[row][i]));
                answer.Errors[row][i] += value > 0 ? shares[i] * value * Math.Min(growth, 20) / (1 - Earlier) : 0;
            }
        }
    }
}
