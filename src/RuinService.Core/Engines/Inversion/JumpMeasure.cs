using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Inversion;

/// <summary>The discounted claims as a Poisson process of jumps, with intensity (λ/β)·P(X &gt; x)/x, cut off at a size that ruins at once.</summary>
/// <remarks>
/// Sizes are in units of the period of the Fourier series. P(X &gt; x) is projected on polynomials cell by cell, so that
/// atoms and kinks need no care, and a Gauss rule then integrates it against any smooth function.
/// </remarks>
internal sealed class JumpMeasure
{
    /// <summary>The largest jump that is kept.</summary>
    public const double Cut = 0.375;

    private static readonly GaussRule Rule = GaussRule.Of(16);

    private readonly int _cellsInPeriod;
    private readonly List<(double LogScale, double[] Weights)> _cells = [];

    /// <param name="law">The claim law.</param>
    /// <param name="intensity">λ/β.</param>
    /// <param name="period">In money.</param>
    /// <param name="terms">How many terms of the series the cells must resolve; a power of 2.</param>
    /// <param name="cancellation">Stops the work.</param>
    public JumpMeasure(Distribution law, double intensity, double period, int terms, CancellationToken cancellation)
    {
        _cellsInPeriod = 2 * terms;
        double width = period / _cellsInPeriod;
        for (int cell = 0; cell < Cut * _cellsInPeriod && law.AtLeast(cell * width) is > 1e-307 and double tail; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            _cells.Add((Math.Log(intensity / _cellsInPeriod) + Math.Log(tail), Project(law, cell * width, (cell + 1) * width, tail)));
        }
    }

    /// <summary>The steepest exponential that the cells resolve.</summary>
    public double SteepestTilt => _cellsInPeriod;

    /// <summary>∫ P(X &gt; x)/x dx from a size on: the jumps left out, for λ/β = 1.</summary>
    public static double Beyond(Distribution law, double size)
    {
        double sum = 0, from = size;
        for (; from < 1e290 && law.AtLeast(from) > Scalars.Epsilon * sum / 1000; from *= 2)
        {
            law.Discretise(from, 2 * from, from, (x, weight) => sum += weight * Math.Log(x / size));
        }

        return sum + (law.AtLeast(from) * (Math.Log(from) - Math.Log(size) + (1 / law.TailIndex)));
    }

    /// <summary>The cumulant of this order, 1 or more, of the sum of the jumps under the tilt e^(tilt·x).</summary>
    public double Cumulant(double tilt, int order)
    {
        double[] factors = Array.ConvertAll(Rule.Nodes, node => Math.Exp(tilt * node / _cellsInPeriod));
        double sum = 0;
        for (int cell = 0; cell < _cells.Count; cell++)
        {
            double inside = Vectors.Dot(_cells[cell].Weights, factors);
            sum += Math.Exp(Math.Min(600, _cells[cell].LogScale + (tilt * cell / _cellsInPeriod))) * inside * Math.Pow((cell + 0.5) / _cellsInPeriod, order - 1);
        }

        return sum;
    }

    /// <summary>ln E[e^(tilt·sum)].</summary>
    public double LogMgf(double tilt) => _cells.Select((cell, index) => cell.Weights.Select((weight, node) =>
    {
        double x = (index + Rule.Nodes[node]) / _cellsInPeriod;
        return -weight / x * Math.Exp(cell.LogScale + (tilt * x)) * Scalars.ExpMinusOne(-tilt * x);
    }).Sum()).Sum();

    /// <summary>−ln E[e^(−s·sum)] at s = damping + 2πik for k below the number of terms: Schmidli's C + iD, off the imaginary axis.</summary>
    /// <returns>Also the size of the numbers whose rounding errors it carries.</returns>
    public (Complex[] Values, double Size) Exponent(double damping, CancellationToken cancellation)
    {
        var exponent = new Complex[_cellsInPeriod / 2];
        var line = new Complex[_cellsInPeriod];
        double size = 0;
        for (int node = 0; node < Rule.Nodes.Length; node++)
        {
            cancellation.ThrowIfCancellationRequested();
            double offset = Rule.Nodes[node] / _cellsInPeriod;
            CompensatedSum mass = default;
            Array.Clear(line);
            for (int cell = 1; cell < _cells.Count; cell++)
            {
                double x = ((double)cell / _cellsInPeriod) + offset, weight = _cells[cell].Weights[node] / x;
                double plain = weight * Math.Exp(_cells[cell].LogScale), damped = weight * Math.Exp(_cells[cell].LogScale - (damping * x));
                mass.Add(plain);
                line[cell] = damped;
                size += Math.Abs(plain) + (Math.Abs(damped) * (1 + Math.Abs(damping * x)));
            }

            Fourier.Forward(line, FourierOptions.NoScaling);

            // The first cell is summed apart: there 1 − e^(−sx) would cancel.
            double first = _cells[0].Weights[node] * Math.Exp(_cells[0].LogScale) / offset;
            for (int k = 0; k < exponent.Length; k++)
            {
                double angle = -Math.Tau * k * offset;
                exponent[k] += mass.Value - (line[k] * Complex.FromPolarCoordinates(1, angle)) - (first * Scalars.ExpMinusOne(new Complex(-damping * offset, angle)));
            }
        }

        return (exponent, size);
    }

    // The weights at the Gauss nodes of a cell of width 1, over the tail at its start.
    private static double[] Project(Distribution law, double from, double to, double tail)
    {
        int n = Rule.Nodes.Length;
        double[] moments = new double[n], legendre = new double[n + 1], weights = new double[n];
        moments[0] = law.AtLeast(to);

        // A claim adds the integral of each Legendre polynomial up to its size. In this form a tiny claim keeps its digits.
        law.Discretise(from, to, to - from, (x, weight) =>
        {
            double share = (x - from) / (to - from), slope = 0, earlier = 0;
            GaussRule.Legendre((2 * share) - 1, legendre);
            moments[0] += weight * share;
            for (int p = 1; p < n; p++)
            {
                (slope, earlier) = (earlier + (((2 * p) - 1) * legendre[p - 1]), slope);
                moments[p] -= weight * 2 * share * (1 - share) * slope * (((2.0 * p) + 1) / (p * (p + 1)));
            }
        });

        for (int node = 0; node < n; node++)
        {
            GaussRule.Legendre((2 * Rule.Nodes[node]) - 1, legendre);
            weights[node] = Rule.Weights[node] * Vectors.Dot(moments, legendre.AsSpan(0, n)) / tail;
        }

        return weights;
    }
}
