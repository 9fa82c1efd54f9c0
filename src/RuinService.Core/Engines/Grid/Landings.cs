using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RuinService.Numerics;
using static RuinService.Core.Engines.Grid.Basis;

namespace RuinService.Core.Engines.Grid;

/// <summary>The value just after a claim of one flow, on all elements that a <see cref="Sweep"/> has passed, for each of its columns.</summary>
/// <param name="mesh">The mesh.</param>
/// <param name="flow">The claims.</param>
/// <param name="inflow">The first column that stands for an inflow; the others follow it.</param>
internal sealed class Landings(Mesh mesh, Flow flow, int inflow)
{
    // A smaller probability of rising to the top counts as 0, which saves the work and keeps subnormal numbers out.
    private const double Unreachable = 1e-80;

    private readonly double[][] _columns = Table(inflow + flow.Next.Length, mesh.Count);
    private readonly double[][] _spare = Table(flow.Next.Length, mesh.Count);
    private readonly bool _isEmpty = flow.Next.All(share => share == 0);

    // Below this element the inflow does not matter.
    private int _connected;

    public ReadOnlySpan<double> Series(int column, int element) => column < inflow || element >= _connected ? _columns[column].AsSpan(element * Modes, Modes) : [];

    /// <summary>Adds the moments, on an element, of the value after claims that end below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBrought(int element, int column, Span<double> moments)
    {
        int lowest = mesh.Lowest(flow.Law, element), first = _isEmpty ? element : column < inflow ? lowest : Math.Max(lowest, _connected);
        ReadOnlySpan<double> weights = mesh.Below(flow.Law, element)[((first - lowest) * ClaimBlocks.Size)..];
        Vector256<double> low = Vector256.Create<double>(moments), middle = Vector256.Create<double>(moments[4..]), high = Vector256.Create<double>(moments[8..]);
        foreach (double value in _columns[column].AsSpan(first * Modes, (element - first) * Modes))
        {
            ReadOnlySpan<double> row = weights[..Modes];
            var factor = Vector256.Create(value);
            low += factor * Vector256.Create(row);
            middle += factor * Vector256.Create(row[4..]);
            high += factor * Vector256.Create(row[8..]);
            weights = weights[Modes..];
        }

        low.CopyTo(moments);
        middle.CopyTo(moments[4..]);
        high.CopyTo(moments[8..]);
    }

    /// <summary>Takes in a solved element, and rewrites those below it in terms of its inflow.</summary>
    /// <param name="element">The element.</param>
    /// <param name="local">Its modes, by state and then mode.</param>
    /// <param name="handed">The inflow of the element below, by state.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Carry(int element, Matrix local, Matrix handed)
    {
        _connected = Math.Max(_connected, mesh.Lowest(flow.Law, element));
        int start = _connected * Modes, length = (element * Modes) - start, modes = local.Rows / _spare.Length;
        for (int j = 0; j < _spare.Length && !_isEmpty; j++)
        {
            (_columns[inflow + j], _spare[j]) = (_spare[j], _columns[inflow + j]);
            Array.Clear(_columns[inflow + j], start, length + Modes);
        }

        for (int column = 0; column < _columns.Length && !_isEmpty; column++)
        {
            for (int j = 0; j < _spare.Length; j++)
            {
                Vectors.AddScaled(_columns[column].AsSpan(start, length), handed[j, column], _spare[j].AsSpan(start));
                for (int a = 0; a < modes && flow.Next[j] != 0; a++)
                {
                    _columns[column][(element * Modes) + a] += flow.Next[j] * local[(j * modes) + a, column];
                }
            }
        }

        while (_connected < element && IsCutOff(_connected))
        {
            _connected++;
        }
    }

    private static double[][] Table(int rows, int elements) => [.. Enumerable.Range(0, rows).Select(_ => new double[elements * Modes])];

    private bool IsCutOff(int element)
    {
        double reach = 0;
        for (int column = inflow; column < _columns.Length; column++)
        {
            reach += Vectors.AbsoluteSum(Series(column, element));
        }

        return reach < Unreachable;
    }
}
