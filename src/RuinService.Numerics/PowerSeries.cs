using System.Numerics;

namespace RuinService.Numerics;

/// <summary>A truncated power series whose coefficients remember the size of what was summed into them, so that rounding is told from a small value.</summary>
internal sealed class PowerSeries(int length)
{
    private const double Negligible = 1e-12;

    public Complex[] Values { get; } = new Complex[length];

    public double[] Sizes { get; } = new double[length];

    /// <summary>The lowest power whose coefficient is more than rounding; the length if there is none.</summary>
    public int Order
    {
        get
        {
            int power = 0;
            while (power < length && Values[power].Size() <= Negligible * Sizes[power])
            {
                power++;
            }

            return power;
        }
    }

    /// <summary>The McMillan degree at 0 of a matrix of series divided by z^length: the sum of the orders of its independent poles.</summary>
    /// <remarks>Elimination without division, always on the entry of lowest order, gives the local Smith form. The rows are used up.</remarks>
    public static int PoleDegree(List<Dictionary<int, PowerSeries>> rows, CancellationToken cancellation)
    {
        int degree = 0;
        while (rows.Exists(row => row.Count > 0))
        {
            cancellation.ThrowIfCancellationRequested();
            var (pivotRow, column, pivot) = rows.SelectMany(row => row.Select(entry => (row, entry.Key, entry.Value)))
                .MinBy(entry => (entry.Value.Order, -entry.Value.Values.ElementAtOrDefault(entry.Value.Order).Size()));
            int order = pivot.Order, terms = pivot.Values.Length;
            if (order == terms)
            {
                break;
            }

            degree += terms - order;
            rows.Remove(pivotRow);
            pivotRow.Remove(column);
            foreach (var row in rows)
            {
                if (!row.Remove(column, out PowerSeries? below))
                {
                    continue;
                }

                foreach (int other in row.Keys.Union(pivotRow.Keys).ToArray())
                {
                    var combined = new PowerSeries(terms);
                    for (int power = order; power < terms; power++)
                    {
                        combined.Add(row.GetValueOrDefault(other), pivot.Values[power] / pivot.Values[order], power - order);
                        combined.Add(pivotRow.GetValueOrDefault(other), -below.Values[power] / pivot.Values[order], power - order);
                    }

                    row[other] = combined;
                }
            }
        }

        return degree;
    }

    /// <summary>this += factor·z^shift·other, as far as both reach.</summary>
    public void Add(PowerSeries? other, Complex factor, int shift = 0)
    {
        double size = factor.Magnitude;
        for (int k = Math.Max(0, shift); size > 0 && k < length && k - shift < other?.Values.Length; k++)
        {
            Values[k] += factor * other.Values[k - shift];
            Sizes[k] = Math.Max(Sizes[k], size * other.Sizes[k - shift]);
        }
    }

    /// <summary>this /= constant + z.</summary>
    public void DivideBy(Complex constant)
    {
        for (int k = 0; k < length; k++)
        {
            Values[k] = (Values[k] - (k > 0 ? Values[k - 1] : 0)) / constant;
            Sizes[k] = Math.Max(Sizes[k], k > 0 ? Sizes[k - 1] : 0) / constant.Magnitude;
        }
    }
}
