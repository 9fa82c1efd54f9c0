using System.Runtime.CompilerServices;
using RuinService.Numerics;
using static RuinService.Core.Engines.Grid.Basis;

namespace RuinService.Core.Engines.Grid;

/// <summary>Solves p·φ′ + σ²φ″/2 + (D₀ − δ)φ + D₁(E[φ(x − X)] + ω) = 0 by the upwind discontinuous Galerkin method.</summary>
/// <remarks>
/// The surplus leaves an element upward only through its top, so an element depends on all below it but on those above only through
/// one inflow value for each state. Going up, the solution so far is kept as an affine function of the inflow: the payoff before the top
/// is reached, and the probabilities of reaching it. Both are positive, so tails keep their relative accuracy. O(elements²).
/// Columns are the payoffs, then the constant 1, whose known answer measures the rounding, then the inflows.
/// </remarks>
internal sealed class Sweep
{
    private readonly Mesh _mesh;
    private readonly StateSystem _system;
    private readonly Sources _sources;
    private readonly int _modes;
    private readonly int _states;
    private readonly int _unit;
    private readonly int _columns;

    // By element: its modes, and the inflow of the element below.
    private readonly Matrix[] _local;
    private readonly Matrix[] _handed;

    private readonly Landings[] _landings;

    private Sweep(Mesh mesh, StateSystem system, Sources sources, int modes, int elements)
    {
        (_mesh, _system, _sources, _modes, _states, _unit) = (mesh, system, sources, modes, system.Count, sources.Payoffs.Count);
        _columns = _unit + 1 + _states;
        _local = new Matrix[elements];
        _handed = new Matrix[elements];
        _landings = [.. system.Flows.Select(flow => new Landings(mesh, flow, Inflow))];
    }

    private int Inflow => _unit + 1;

    /// <summary>Solves on the lowest <paramref name="elements"/> elements with so many modes on each.</summary>
    public static Polynomials Solve(Mesh mesh, StateSystem system, Sources sources, int modes, int elements, CancellationToken cancellation)
    {
        var sweep = new Sweep(mesh, system, sources, modes, elements);
        for (int e = 0; e < elements; e++)
        {
            cancellation.ThrowIfCancellationRequested();
            sweep.Eliminate(e);
        }

        return sweep.Descend(sweep.TopInflow());
    }

    /// <summary>About how many operations a sweep takes.</summary>
    public static double Work(long entries, int elements, StateSystem system, int payoffs, int laws) =>
        (elements * Math.Pow(Modes * system.Count, 3)) + ((double)entries / Math.Max(1, laws) * system.Flows.Count * (payoffs + 1 + system.Count) * (2 + (system.Count / 3.0)));

    private void Eliminate(int e)
    {
        // The inflow of the element below is lift·modes + handed.
        Matrix matrix = Operator(e), sides = Sides(e), lift = new(_states, matrix.Rows), handed = new(_states, _columns);
        for (int row = 0; row < matrix.Rows; row++)
        {
            lift[row / _modes, row] = Sign(row % _modes);
        }

        if (_system.Diffusion > 0)
        {
            (lift, handed) = AddDiffusion(e, matrix, sides, lift);
        }

        Matrix fromBelow = InflowPart(sides);
        matrix.AddProduct(fromBelow, lift, -1);
        sides.AddProduct(fromBelow, handed);
        for (int row = 0; row < matrix.Rows; row++)
        {
            sides.Row(row)[Inflow..].Clear();
            sides[row, Inflow + (row / _modes)] = _system.Premium(row / _modes, _mesh.Nodes[e], _mesh.Nodes[e + 1]);
        }

        AddGenerator(e, matrix, sides);
        _local[e] = new Lu(matrix).Solve(sides);
        _handed[e] = handed.AddProduct(lift, _local[e]);
        Array.ForEach(_landings, landings => landings.Carry(e, _local[e], handed));
    }

    // On a wide element the changes of state dwarf all else, so one state's equations give way to the stationary mean of all, in which they cancel.
    private void AddGenerator(int e, Matrix matrix, Matrix sides)
    {
        int m = _system.Arrivals.StateCount;
        for (int row = 0; row < matrix.Rows; row++)
        {
            var (i, a) = Math.DivRem(row, _modes);
            for (int j = i / m * m; i % m == _system.Pooled && j < (i / m * m) + m; j++)
            {
                Vectors.AddScaled(matrix.Row(row), j == i ? 0 : _system.Share(j), matrix.Row((j * _modes) + a));
                Vectors.AddScaled(sides.Row(row), j == i ? 0 : _system.Share(j), sides.Row((j * _modes) + a));
            }
        }

        for (int row = 0; row < matrix.Rows; row++)
        {
            var (i, a) = Math.DivRem(row, _modes);
            for (int j = 0; j < _states; j++)
            {
                matrix[row, (j * _modes) + a] -= _system.PooledGenerator(i, j) * _mesh.Width(e) / ((2 * a) + 1);
            }
        }
    }

    // Minus the premium and the claims within the element.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Operator(int e)
    {
        var matrix = new Matrix(_states * _modes, _states * _modes);
        double bottom = _mesh.Nodes[e];
        for (int i = 0; i < _states; i++)
        {
            double low = _system.Premium(i, bottom, bottom), high = _system.Premium(i, bottom, _mesh.Nodes[e + 1]);
            for (int a = 0; a < _modes; a++)
            {
                Span<double> row = matrix.Row((i * _modes) + a);
                for (int b = 0; b < _modes; b++)
                {
                    row[(i * _modes) + b] = high - (low * Slope(a, b)) - ((high - low) * RampedSlope(a, b));
                }
            }
        }

        foreach (Flow flow in _system.Flows)
        {
            for (int row = 0; row < matrix.Rows; row++)
            {
                for (int j = 0; j < _states && flow.Rates[row / _modes] != 0; j++)
                {
                    int length = flow.Next[j] == 0 ? 0 : _modes;
                    Vectors.AddScaled(matrix.Row(row).Slice(j * _modes, length), -flow.Rates[row / _modes] * flow.Next[j], _mesh.Within(flow.Law, e).AsSpan(row % _modes * Modes));
                }
            }
        }

        return matrix;
    }

    // What claims bring: the payoff at ruin, and the value on the elements below.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Sides(int e)
    {
        var sides = new Matrix(_states * _modes, _columns);
        Span<double> brought = stackalloc double[Modes];
        for (int f = 0; f < _landings.Length; f++)
        {
            var (law, rates, _) = _system.Flows[f];
            bool isReal = f < _system.Arrivals.Streams.Count;
            for (int column = 0; column < _columns; column++)
            {
                RuinSource? source = column == _unit ? _sources.Survival[law] : column < _unit && isReal ? _sources.ByPayoff[column][law] : null;
                brought.Clear();
                source?.Moments(_mesh.Nodes[e], _mesh.Nodes[e + 1]).CopyTo(brought);
                _landings[f].AddBrought(e, column, brought);
                for (int i = 0; i < _states; i++)
                {
                    for (int a = 0; a < _modes && rates[i] != 0; a++)
                    {
                        sides[(i * _modes) + a, column] += rates[i] * brought[a];
                    }
                }
            }
        }

        for (int i = 0; i < _states; i++)
        {
            sides[i * _modes, _unit] += _mesh.Width(e) * (_system.Discount.Real + (i < _system.Arrivals.StateCount ? -_system.Discount.Imaginary : _system.Discount.Imaginary));
        }

        return sides;
    }

    // The slope takes the value from below and the curvature takes the slope from above, so the inflow is φ + σ²φ′/2c.
    private (Matrix Lift, Matrix Handed) AddDiffusion(int e, Matrix matrix, Matrix sides, Matrix lift)
    {
        Matrix below = e > 0 ? TopValues(e - 1) : new(_states, _columns);
        for (int column = 0; column < Inflow && e == 0; column++)
        {
            below[0, column] = column == _unit ? 1 : _sources.Payoffs[column].AtOscillation;
            below[_states - 1, _unit] = 1;
        }

        // σ²φ′/2 is slope·modes + step·below.
        Matrix slope = new(matrix.Rows, matrix.Rows), curvature = new(matrix.Rows, matrix.Rows), step = new(matrix.Rows, _states);
        for (int row = 0; row < matrix.Rows; row++)
        {
            var (i, a) = Math.DivRem(row, _modes);
            double scale = ((2 * a) + 1) * _system.Diffusion / _mesh.Width(e);
            step[row, i] = -scale * Sign(a);
            for (int b = 0; b < _modes; b++)
            {
                (slope[row, (i * _modes) + b], curvature[row, (i * _modes) + b]) = (scale * (Slope(a, b) + Sign(a + b)), Slope(a, b) - 1);
            }
        }

        Matrix stepped = step * below, atBottom = lift.Clone().Scale(1 / _system.Process.Income), handed = atBottom * stepped;
        matrix.AddProduct(curvature, slope, -1);
        sides.AddProduct(curvature, stepped);
        var own = new Lu(InflowPart(handed).Scale(-1).AddToDiagonal(1));
        for (int i = 0; i < _states; i++)
        {
            handed.Row(i)[Inflow..].Clear();
        }

        return (own.Solve(lift.AddProduct(atBottom, slope)), own.Solve(handed));
    }

    // By state and payoff.
    private Matrix TopInflow()
    {
        if (_system.Discount != 0 || _system.Process.EarnsInterest)
        {
            return new Matrix(_states, _columns);
        }

        if (_system.Process.RuinIsCertain)
        {
            // The value levels off, so the inflow is its mean over the last element.
            Matrix top = Matrix.FromRows([.. Enumerable.Range(0, _states).Select(i => _local[^1].Row(i * _modes).ToArray())]);
            return new Lu(InflowPart(top).Scale(-1).AddToDiagonal(1)).Solve(top);
        }

        return BalancedInflow();
    }

    // Integrating the equation from the top on: the stationary rate of crossing it upward, times the value there, is what claims take across it downward.
    private Matrix BalancedInflow()
    {
        int last = _local.Length - 1;
        double top = _mesh.Nodes[last + 1];
        double[] taken = new double[_columns], moments = new double[Modes];
        var rule = new PointRule();
        for (int f = 0; f < _landings.Length; f++)
        {
            int law = _system.Flows[f].Law;
            double rate = Vectors.Dot(_system.Arrivals.Stationary, _system.Flows[f].Rates);
            for (int e = _mesh.Lowest(law, last); e <= last; e++)
            {
                _mesh.Laws[law].SurvivalMoments(top - _mesh.Nodes[e + 1], _mesh.Width(e), moments, rule);
                double[] mirrored = [.. moments.Select((moment, a) => Sign(a) * moment)];
                for (int column = 0; column < _columns; column++)
                {
                    taken[column] += rate * Vectors.Dot(_landings[f].Series(column, e), mirrored);
                }
            }

            for (int payoff = 0; payoff < _unit; payoff++)
            {
                taken[payoff] += rate * _sources.ByPayoff[payoff][law].Beyond(top);
            }
        }

        Vectors.Scale(taken, 1 / (_system.Process.Income - taken[Inflow..].Sum()));
        return Matrix.FromRows([.. Enumerable.Repeat(taken, _states)]);
    }

    private Polynomials Descend(Matrix inflow)
    {
        var solution = new Polynomials(_unit, _states, _local.Length, _modes);
        for (int e = _local.Length - 1; e >= 0; e--)
        {
            Matrix gain = InflowPart(_handed[e]), modes = _local[e].AddProduct(InflowPart(_local[e]), inflow);
            for (int i = 0; i < _unit * modes.Rows; i++)
            {
                var (payoff, row) = Math.DivRem(i, modes.Rows);
                solution.Series(payoff, row / _modes, e)[row % _modes] = modes[row, payoff];
            }

            for (int i = 0; i < _states; i++)
            {
                solution.Passage[e] = Math.Max(solution.Passage[e], Vectors.AbsoluteSum(gain.Row(i)));
                solution.Rounding[e] = Math.Max(solution.Rounding[e], Math.Abs(_handed[e].Row(i)[_unit..].ToArray().Sum() - 1));
            }

            inflow = _handed[e].AddProduct(gain, inflow);
        }

        return solution;
    }

    // By state and column.
    private Matrix TopValues(int e)
    {
        var values = new Matrix(_states, _columns);
        for (int row = 0; row < _local[e].Rows; row++)
        {
            Vectors.AddScaled(values.Row(row / _modes), 1, _local[e].Row(row));
        }

        return values;
    }

    private Matrix InflowPart(Matrix columns)
    {
        var part = new Matrix(columns.Rows, _states);
        for (int row = 0; row < columns.Rows; row++)
        {
            columns.Row(row)[Inflow..].CopyTo(part.Row(row));
        }

        return part;
    }
}
