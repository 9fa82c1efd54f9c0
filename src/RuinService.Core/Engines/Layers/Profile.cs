using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>f for one payoff as a Legendre series in each cell, times 2^(−exponent). Above the last cell it has underflowed or is not asked for.</summary>
internal sealed class Profile(int exponent)
{
    private readonly List<(Cell Cell, ComplexMatrix Series)> _pieces = [];

    public long Bytes => _pieces.Sum(piece => 48 + piece.Series.Bytes);

    public void Add(Cell cell, ComplexMatrix series) => _pieces.Add((cell, series));

    /// <summary>start·f at rising heights.</summary>
    public Complex[] At(double[] heights, Complex[] start)
    {
        var values = new Complex[heights.Length];
        int terms = _pieces[0].Series.Columns, point = 0;
        Span<double> legendre = stackalloc double[terms];
        Span<Complex> mixed = stackalloc Complex[terms];
        for (int i = 0; i < _pieces.Count && point < heights.Length; i++)
        {
            var (cell, series) = _pieces[i];
            double end = i + 1 < _pieces.Count ? _pieces[i + 1].Cell.Bottom : Math.BitIncrement(cell.Top);
            mixed.Clear();
            series.AddRows(mixed, start);
            for (; point < heights.Length && heights[point] < end; point++)
            {
                GaussRule.Legendre((2 * Math.Clamp((heights[point] - cell.Layer.Bottom - cell.Offset) / cell.Width, 0, 1)) - 1, legendre);
                Complex sum = 0;
                for (int k = terms - 1; k >= 0; k--)
                {
                    sum += mixed[k] * legendre[k];
                }

                values[point] = sum.Scaled(exponent);
            }
        }

        return values;
    }
}
