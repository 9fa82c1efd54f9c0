namespace RuinService.Numerics;

/// <summary>row·e^(Ax)·column for several rows and columns at many points x.</summary>
internal static class ExponentialCurves
{
    private const int MostBabyRows = 4096;

    /// <summary>The values as [column·rows + row][point]. The points rise and are not negative.</summary>
    public static double[][] Evaluate(Matrix generator, Matrix rows, IReadOnlyList<double[]> columns, double[] points, CancellationToken cancellation)
    {
        var values = new double[columns.Count * rows.Rows][];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = new double[points.Length];
        }

        if (Spacing(points) is double spacing)
        {
            OnGrid(new ExponentialLadder(generator, spacing), rows, columns, points[0], spacing, values, cancellation);
        }
        else
        {
            OnList(new ExponentialLadder(generator), rows, columns, points, values, cancellation);
        }

        return values;
    }

    private static double? Spacing(double[] points)
    {
        double spacing = (points[^1] - points[0]) / (points.Length - 1);
        for (int i = 0; i < points.Length; i++)
        {
            if (!(Math.Abs(points[0] + (i * spacing) - points[i]) <= 4 * Scalars.Epsilon * points[i]))
            {
                return null;
            }
        }

        return points.Length >= 8 && spacing > 1e-200 ? spacing : null;
    }

    // Baby steps on the rows and giant steps on the column: about 2√N products with a vector, and then one product of the two.
    private static void OnGrid(ExponentialLadder ladder, Matrix rows, IReadOnlyList<double[]> columns, double origin, double spacing, double[][] values, CancellationToken cancellation)
    {
        int count = values[0].Length, order = rows.Columns, level = ladder.LevelWithin(spacing), babies = 1;
        Matrix stack = rows;

        // Doubling the baby steps costs a squaring and halves the giant steps, which run a few times slower for their size.
        while (2 * stack.Rows <= MostBabyRows && order + stack.Rows < 2.0 * columns.Count * count / babies)
        {
            Matrix moved = stack * ladder.Climb(level++, cancellation), both = new(2 * stack.Rows, order);
            stack.Cells.CopyTo(both.Cells);
            moved.Cells.CopyTo(both.Cells[stack.Cells.Length..]);
            (stack, babies) = (both, 2 * babies);
        }

        Matrix giant = ladder.Climb(level, cancellation), babyColumns = stack.Transposed();
        ladder.Climb(Math.Max(0, ladder.LevelWithin(origin)), cancellation);
        for (int c = 0; c < columns.Count; c++)
        {
            double[] column = ladder.Apply(origin, columns[c]);
            for (int first = 0; first < count;)
            {
                cancellation.ThrowIfCancellationRequested();
                var giants = new Matrix(Math.Min(64, (count - first + babies - 1) / babies), order);
                for (int g = 0; g < giants.Rows; g++, column = giant.Apply(column))
                {
                    column.CopyTo(giants.Row(g));
                }

                Matrix block = giants * babyColumns;
                for (int g = 0; g < giants.Rows; g++, first += babies)
                {
                    Scatter(block.Row(g), values.AsSpan(c * rows.Rows, rows.Rows), first, Math.Min(babies, count - first));
                }
            }
        }
    }

    private static void Scatter(ReadOnlySpan<double> block, ReadOnlySpan<double[]> curves, int first, int count)
    {
        for (int r = 0; r < curves.Length; r++)
        {
            var target = curves[r].AsSpan(first, count);
            for (int b = 0; b < target.Length; b++)
            {
                target[b] = block[(b * curves.Length) + r];
            }
        }
    }

    // Each point is climbed to by its binary digits, from the last stop that it shares with the point before. A Taylor series covers the rest.
    private static void OnList(ExponentialLadder ladder, Matrix rows, IReadOnlyList<double[]> columns, double[] points, double[][] values, CancellationToken cancellation)
    {
        var series = new Matrix[ExponentialLadder.Terms + 1];
        series[0] = rows;
        for (int k = 1; k < series.Length; k++)
        {
            series[k] = (series[k - 1] * ladder.Generator).Scale(ladder.Step / k);
        }

        // The top few squarings cost more than the extra products with a vector that replace them.
        int top = Math.Max(0, ladder.LevelWithin(points[^1]) - (int)Math.Log2(1 + (rows.Columns / (4.0 * columns.Count))));
        for (int c = 0; c < columns.Count; c++)
        {
            Stack<(double At, int Level, double[] Column)> stops = new([(0, top, columns[c])]);
            double[][] terms = [];
            for (int i = 0; i < points.Length; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                while (stops.Peek() is var last && last.Level < top && points[i] - last.At >= Math.ScaleB(ladder.Step, last.Level))
                {
                    stops.Pop();
                }

                var (at, _, column) = stops.Peek();
                for (int level; (level = Math.Min(top, ladder.LevelWithin(points[i] - at))) >= 0; terms = [])
                {
                    stops.Push((at += Math.ScaleB(ladder.Step, level), level, column = ladder.Climb(level, cancellation).Apply(column)));
                }

                terms = terms.Length > 0 ? terms : Array.ConvertAll(series, term => term.Apply(column));
                for (int r = 0; r < rows.Rows; r++)
                {
                    double sum = 0, rest = (points[i] - at) / ladder.Step;
                    for (int k = terms.Length - 1; k >= 0; k--)
                    {
                        sum = (sum * rest) + terms[k][r];
                    }

                    values[(c * rows.Rows) + r][i] = sum;
                }
            }
        }
    }
}
