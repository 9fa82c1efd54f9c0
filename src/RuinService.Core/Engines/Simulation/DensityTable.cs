using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Builds a sampler for any weighted density: a cell is chosen by its mass, and a point in it by rejection from a polynomial.</summary>
/// <remarks>
/// A library has generators for the named laws, but none for their tilted, limited or matrix-exponential forms.
/// Each cell is right to about 1e-11 of the whole mass, and a draw takes three uniforms and seldom more.
/// </remarks>
internal sealed class DensityTable(DensityLaw law, Func<double, double> logWeight, CancellationToken cancellation)
{
    private const int Terms = 10;
    private const int MostCells = 20_000;
    private const double Negligible = 1e-18;
    private const string TooRough = "A distribution is too rough to draw from in double precision.";
    private static readonly GaussRule Rule = GaussRule.Of(Terms);

    private readonly List<Cell> _cells = [];
    private double _total;

    public Sampler Build(double from, double to, double width)
    {
        // Its distribution function would not converge, and no table could resolve it.
        if (law is GammaLaw { Shape: > 1e12 })
        {
            throw new UnanswerableException("A gamma law with a shape above 1e12 is too narrow to draw from. Use a deterministic law.");
        }

        // The law's own quadrature shows where its mass lies.
        List<(double X, double Mass)> nodes = [];
        law.Discretise(from, to, width, (x, mass) =>
        {
            cancellation.ThrowIfCancellationRequested();
            nodes.Add((x, Weigh(Math.Log(mass), x)));
        });
        _total = nodes.Sum(node => node.Mass);
        if (!double.IsFinite(_total))
        {
            throw new NumericalException("A tilted distribution overflows double precision.");
        }

        if (_total > 1e-300)
        {
            Cover(nodes, from, Math.Min(to, law.Maximum));
        }

        var choice = new Choice(_cells.Select(cell => cell.Series[0]));
        return choice.Total >= (_total * (1 - 1e-7)) - 1e-299 ? new Cells([.. _cells], choice) : throw new NumericalException(TooRough);
    }

    private void Cover(List<(double X, double Mass)> nodes, double from, double to)
    {
        int first = nodes.FindIndex(node => node.Mass > Negligible * _total), last = nodes.FindLastIndex(node => node.Mass > Negligible * _total);
        double left = first > 0 ? nodes[first - 1].X : Math.Max(from, law switch { UniformLaw uniform => uniform.Min, ParetoTypeOneLaw pareto => pareto.Min, _ => 0 });
        double right = last + 1 < nodes.Count || to > 2 * nodes[last].X ? nodes[Math.Min(last + 1, nodes.Count - 1)].X : to;
        if (nodes[0].X == from && first <= 1)
        {
            // What lies too near 0 to integrate.
            left = nodes.Count > 1 ? nodes[1].X : right = to;
            AddFlat(from, left, law.Cdf(left) - law.Cdf(from));
        }

        for (int next = first + 20; left < right; next += 20)
        {
            double end = next < last ? nodes[next].X : right;
            Split(left, end, 0);
            left = end;
        }

        if (double.IsFinite(law.TailIndex) && double.IsPositiveInfinity(to))
        {
            // A power tail outlasts its density in double precision.
            AddFlat(right, right, law.Survival(right));
        }
    }

    private void AddFlat(double left, double right, double probability) =>
        _cells.Add(new Cell(left, right - left, 0, [Weigh(Math.Log(probability), (left + right) / 2)]));

    private void Split(double left, double right, int depth)
    {
        cancellation.ThrowIfCancellationRequested();
        var series = new double[Terms];
        Span<double> legendre = stackalloc double[Terms];
        double width = right - left, spread = 0;
        for (int i = 0; i < Terms; i++)
        {
            double x = left + (width * Rule.Nodes[i]);
            GaussRule.Legendre((2 * Rule.Nodes[i]) - 1, legendre);
            Vectors.AddScaled(series, Rule.Weights[i] * Weigh(law.LogDensity(x) + Math.Log(width), x), legendre);
        }

        for (int k = 1; k < Terms; k++)
        {
            spread += Math.Abs(series[k] *= (2 * k) + 1);
        }

        bool fits = Math.Abs(series[^1]) + Math.Abs(series[^2]) <= 1e-10 * _total && spread <= 1e-3 * _total;
        if (fits || depth == 50)
        {
            _cells.Add(new Cell(left, width, spread, series));
            return;
        }

        if (_cells.Count > MostCells || double.IsNaN(spread))
        {
            throw new NumericalException(TooRough);
        }

        Split(left, left + (width / 2), depth + 1);
        Split(left + (width / 2), right, depth + 1);
    }

    private double Weigh(double logValue, double x) => Math.Exp(logValue + logWeight(x));

    /// <summary>Legendre coefficients of the density times the width, so the first is the mass. Spread bounds what the others add.</summary>
    private readonly record struct Cell(double Left, double Width, double Spread, double[] Series);

    private sealed class Cells(Cell[] cells, Choice choice) : Sampler(choice.Total)
    {
        // The spread is at most a hundred times the mass, so this is never reached.
        private const int MostTrials = 10_000;

        public override double Draw(ref RandomStream random)
        {
            ref readonly Cell cell = ref cells[choice.Draw(ref random)];
            double mass = cell.Series[0], share = 0;
            for (int trial = 0; trial < MostTrials; trial++)
            {
                share = random.Uniform();
                double level = random.Uniform() * (mass + cell.Spread);
                if (level <= mass - cell.Spread || level <= Sum(cell.Series, share))
                {
                    break;
                }
            }

            return cell.Left + (share * cell.Width);
        }

        private static double Sum(double[] series, double share)
        {
            Span<double> legendre = stackalloc double[Terms];
            GaussRule.Legendre((2 * share) - 1, legendre);
            return Vectors.Dot(series, legendre);
        }
    }
}
