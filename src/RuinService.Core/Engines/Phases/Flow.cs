using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Phases;

/// <summary>e^(Ax) for a generator over phases: by dense squaring where A is small, and by panels where only its structure makes it affordable.</summary>
internal sealed class Flow(IFlowGenerator generator, Fidelity fidelity, CancellationToken cancellation)
{
    private const int LargestDense = 32;

    private readonly int _order = generator.Diagonal.Length;
    private ExponentialLadder? _ladder;
    private PanelFlow? _panels;

    public PanelFlow Panels => _panels ??= new PanelFlow(generator, fidelity.Relative, fidelity.IsCheck ? 1 : 0, cancellation);

    public Complex[] Advance(Complex[] start, double x)
    {
        if (x == 0 || _order > LargestDense)
        {
            return x == 0 ? [.. start] : Panels.Advance(start, x);
        }

        // The check run takes other steps, so that it rounds differently.
        _ladder ??= new ExponentialLadder(Embedded(), fidelity.IsCheck ? x / 3 : x);
        double[] parts = _ladder.Apply(x, Parts(start));
        return [.. Enumerable.Range(0, _order).Select(k => new Complex(parts[k], parts[_order + k]))];
    }

    /// <summary>row·e^(Ax)·column as [column·rows + row][point], at rising points.</summary>
    public Complex[][] Curves(Complex[][] rows, Complex[][] columns, double[] points) =>
        _order > LargestDense ? [.. columns.SelectMany(column => ByPanels(rows, column, points))] : BySquaring(rows, columns, points);

    private static double[] Parts(Complex[] vector)
    {
        var parts = new double[2 * vector.Length];
        for (int k = 0; k < vector.Length; k++)
        {
            (parts[k], parts[vector.Length + k]) = (vector[k].Real, vector[k].Imaginary);
        }

        return parts;
    }

    // The real matrix that acts on real and imaginary parts as A does, for the fast real kernels.
    private Matrix Embedded()
    {
        var matrix = new Matrix(2 * _order, 2 * _order);
        var unit = new Complex[_order];
        for (int j = 0; j < _order; unit[j++] = 0)
        {
            unit[j] = 1;
            Complex[] column = generator.Apply(unit);
            for (int i = 0; i < _order; i++)
            {
                matrix[i, j] = matrix[_order + i, _order + j] = column[i].Real;
                matrix[i, _order + j] = -(matrix[_order + i, j] = column[i].Imaginary);
            }
        }

        return matrix;
    }

    private Complex[][] BySquaring(Complex[][] rows, Complex[][] columns, double[] points)
    {
        var real = new Matrix(2 * rows.Length, 2 * _order);
        for (int r = 0; r < rows.Length; r++)
        {
            for (int k = 0; k < _order; k++)
            {
                real[2 * r, k] = real[(2 * r) + 1, _order + k] = rows[r][k].Real;
                real[2 * r, _order + k] = -(real[(2 * r) + 1, k] = rows[r][k].Imaginary);
            }
        }

        // The check run measures money in another unit, so that it rounds differently.
        double unit = fidelity.IsCheck ? 0.7 : 1;
        double[][] parts = ExponentialCurves.Evaluate(Embedded().Scale(1 / unit), real, Array.ConvertAll(columns, Parts), Array.ConvertAll(points, x => x * unit), cancellation);
        var values = new Complex[parts.Length / 2][];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = new Complex[points.Length];
            for (int i = 0; i < points.Length; i++)
            {
                values[row][i] = new Complex(parts[2 * row][i], parts[(2 * row) + 1][i]);
            }
        }

        return values;
    }

    private Complex[][] ByPanels(Complex[][] rows, Complex[] column, double[] points)
    {
        Complex[][] values = Array.ConvertAll(rows, _ => new Complex[points.Length]);
        int i = 0;
        for (; i < points.Length && points[i] == 0; i++)
        {
            for (int r = 0; r < rows.Length; r++)
            {
                values[r][i] = Vectors.Dot(rows[r], column);
            }
        }

        var legendre = new double[Panels.Size];
        foreach (Panel panel in Panels.March(column, points[^1]))
        {
            Complex[][]? series = null;
            for (; i < points.Length && (points[i] - panel.Start) / panel.Width is var position && position <= 1 + 1e-12; i++)
            {
                series ??= Array.ConvertAll(rows, row => panel.Project(row));
                GaussRule.Legendre((2 * position) - 1, legendre);
                for (int r = 0; r < rows.Length; r++)
                {
                    for (int degree = legendre.Length - 1; degree >= 0; degree--)
                    {
                        values[r][i] += series[r][degree] * legendre[degree];
                    }
                }
            }
        }

        return values;
    }
}
