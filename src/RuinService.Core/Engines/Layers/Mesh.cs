using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>Lays and refines cells. All widths but one in each layer are the unit times a power of two, so that few kernels serve all.</summary>
internal static class Mesh
{
    private const double Highest = 1e300;

    /// <summary>Cells that double in width away from each threshold, and upwards in the top layer until they pass an offset.</summary>
    public static List<Cell> Graded(IReadOnlyList<Layer> layers, double unit, double reach)
    {
        List<Cell> cells = [];
        for (int i = 0; i + 1 < layers.Count; i++)
        {
            double lower = 0, upper = layers[i + 1].Bottom - layers[i].Bottom;
            Stack<Cell> above = [];
            for (double width = 2 * unit; upper - lower > 3 * width; lower += width, width *= 2)
            {
                cells.Add(new Cell(layers[i], lower, width));
                above.Push(new Cell(layers[i], upper -= width, width));
            }

            cells.Add(new Cell(layers[i], lower, upper - lower));
            cells.AddRange(above);
        }

        cells.Add(new Cell(layers[^1], 0, 2 * unit));
        return Extended(cells, reach);
    }

    /// <summary>Adds cells, each as wide as the top layer is so far, until they pass an offset.</summary>
    public static List<Cell> Extended(List<Cell> cells, double reach)
    {
        for (double top = cells[^1].Offset + cells[^1].Width; top < reach; top *= 2)
        {
            cells.Add(top < Highest
                ? new Cell(cells[^1].Layer, top, top)
                : throw new NumericalException("The answer still depends on surpluses beyond the range of double precision."));
        }

        return cells;
    }

    /// <summary>Drops the cells of the top layer from the first octave that starts above an offset.</summary>
    public static List<Cell> Trimmed(List<Cell> cells, double reach, double unit)
    {
        int end = cells.FindIndex(cell =>
            ReferenceEquals(cell.Layer, cells[^1].Layer) && cell.Offset >= reach && cell.Offset == unit * Scalars.PowerOfTwoBelow(cell.Offset / unit * 1.001));
        return end < 0 ? cells : cells[..end];
    }

    /// <summary>Splits each cell as often as asked. At the bottom of a layer, where f is not smooth, only the lowest part is split again.</summary>
    public static List<Cell> Refined(List<Cell> cells, int[] splits, double unit)
    {
        List<Cell> finer = new(2 * cells.Count);
        for (int i = 0; i < cells.Count; i++)
        {
            Add(cells[i], cells[i].Offset == 0 ? splits[i] : Math.Min(2, (splits[i] + 3) / 4), cells[i].Offset == 0);
        }

        return finer;

        void Add(Cell cell, int times, bool lowestOnly)
        {
            if (times == 0)
            {
                finer.Add(cell);
                return;
            }

            double part = unit * Scalars.PowerOfTwoBelow(cell.Width / unit / 1.5);
            Add(cell with { Width = part }, times - 1, lowestOnly);
            Add(new Cell(cell.Layer, cell.Offset + part, cell.Width - part), lowestOnly ? 0 : times - 1, lowestOnly);
        }
    }
}
