using OxyPlot;

namespace RuinService.Api.Rendering;

internal static class Thinning
{
    /// <summary>The first, lowest, highest and last point in each of some vertical strips, which draw the same picture as all of them.</summary>
    public static List<DataPoint> Outline(Line line, Func<int, double> height, Scale x, int strips)
    {
        List<DataPoint> kept = [];
        double width = (x.High - x.Low) / strips;
        for (int from = 0, to; from < line.X.Count; from = to)
        {
            double end = x.Place(line.X[from]) + width, first = height(from), low = first, high = first;
            int lowest = from, highest = from;
            for (to = from + 1; to < line.X.Count && x.Place(line.X[to]) < end; to++)
            {
                double y = height(to);
                (lowest, low) = y < low || double.IsNaN(low) ? (to, y) : (lowest, low);
                (highest, high) = y > high || double.IsNaN(high) ? (to, y) : (highest, high);
            }

            kept.AddRange(new SortedSet<int> { from, lowest, highest, to - 1 }.Select(i => new DataPoint(x.Place(line.X[i]), height(i))));
        }

        return kept;
    }
}
