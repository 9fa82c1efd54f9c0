using System.Numerics;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Horizon;

/// <summary>f(T) = E[e^(−δτ)·payoff; τ ≤ T] from Φ(δ + s)/s, its Laplace transform in T.</summary>
/// <remarks>
/// f rises and is not negative, so f(t) ≤ e^(st)·Φ(δ + s) for real s. That bounds the aliasing, and shows how far a line of
/// integration magnifies noise. Each value takes the first line of a fixed ladder on which both are small: for a small
/// probability, one near the saddle point. A line costs about 30 transforms where f is smooth.
/// </remarks>
internal sealed class HorizonInversion
{
    private const string Method = "laplace-inversion";

    // Bounds the memory that the terms take.
    private const int CellsAtOnce = 8192;

    // A transform below this has lost its relative accuracy to underflow.
    private const double Faintest = 1e-295;

    // The share of the allowed error for each of aliasing and truncation; callers add the difference of two runs.
    private const double Share = 0.2;

    private static readonly double[] Probes = [0.4, 2.5];

    private readonly Func<Complex, double[], Complex[][]> _transform;
    private readonly Problem _problem;
    private readonly SolveContext _context;
    private readonly RuinClock _clock;
    private readonly double _noise;
    private readonly int _fineness;
    private readonly double[] _ladder;
    private int _calls;

    private HorizonInversion(Func<Complex, double[], Complex[][]> transform, Problem problem, bool isCheck, SolveContext context, double noise)
    {
        (_transform, _problem, _context, _noise) = (transform, problem, context, noise);
        _clock = new RuinClock(problem.Process, problem.Horizon ?? throw new ArgumentException("The problem has no horizon.", nameof(problem)));
        _fineness = problem.Accuracy.Relative > 2e-8 ? 1 : problem.Accuracy.Relative > 2e-11 ? 2 : 3;

        // A longer period takes more terms, but lets the line lie where it magnifies less.
        _fineness += _fineness < 3 && noise * Magnification > 2 * problem.Accuracy.Relative ? 1 : 0;
        List<double> ladder = [.. Probes];
        for (double root = Math.Sqrt(FirstAbscissa + (isCheck ? 0.3 : 0)), step = 1.5; root < 26; root += step, step = Math.Min(3, step + 0.5))
        {
            ladder.Add(root * root);
        }

        _ladder = [.. ladder];
    }

    private double FirstAbscissa => (8 - Math.Log(Math.Clamp(_problem.Accuracy.Relative, 1e-13, 1e-3))) / (2 * _fineness);

    // About how many times the first line magnifies noise in the transform for a value near 1. No value should fare worse.
    private double Magnification => Math.Exp(FirstAbscissa) / 4;

    /// <summary>Inverts at the problem's horizon. The errors cover aliasing, truncation and rounding, but not the transform's own.</summary>
    /// <param name="transform">
    /// For δ and a rising subset of the heights, E[e^(−δτ)·payoff] by row and point. It is called at a few real δ,
    /// and along each line at the real δ first and then at evenly rising imaginary parts.
    /// </param>
    /// <param name="problem">What is asked; it has a horizon.</param>
    /// <param name="isCheck">Takes other lines, so that the difference of two runs shows the transform's noise.</param>
    /// <param name="context">For cancellation and progress.</param>
    /// <param name="noise">The relative noise that the transform is known to have. Two noisy runs agree by chance too often to leave it to them.</param>
    public static Estimates Invert(Func<Complex, double[], Complex[][]> transform, Problem problem, bool isCheck, SolveContext context, double noise = 0)
    {
        var inversion = new HorizonInversion(transform, problem, isCheck, context, noise);
        var estimates = Estimates.For(problem, Method);
        int[] rows = [.. Enumerable.Range(0, problem.Payoffs.Count).Where(payoff => !inversion._clock.IsTooEarlyFor(problem.Payoffs[payoff]))
            .SelectMany(payoff => Enumerable.Range(problem.Row(payoff, 0), problem.Starts.Count))];
        foreach (int[] points in Enumerable.Range(0, problem.Heights.Length).Chunk(Math.Max(1, CellsAtOnce / problem.RowCount)))
        {
            Cell[] cells = [.. points.SelectMany(point => rows.Select(row => new Cell(row, point)))];
            inversion.Climb(cells);
            foreach (Cell cell in cells)
            {
                double most = problem.Payoffs[cell.Row / problem.Starts.Count].IsBounded ? Math.Min(1, cell.Bound) : cell.Bound;
                estimates.Values[cell.Row][cell.Point] = Math.Clamp(cell.Value, 0, most);
                estimates.Errors[cell.Row][cell.Point] = Math.Min(cell.Error, most);
            }
        }

        return estimates;
    }

    private void Climb(Cell[] open)
    {
        for (int rung = 0; rung < _ladder.Length && open.Length > 0; rung++)
        {
            Probe(open, rung);
            if (rung < Probes.Length)
            {
                continue;
            }

            // Where the bound still falls, the next rung tells whether this one is worth its cost.
            Probe([.. open.Where(cell => cell.Bounds[rung] == cell.Bound && cell.Bound > _problem.Accuracy.Absolute && IsUsable(cell, rung))], rung + 1);
            Sum([.. open.Where(cell => IsUsable(cell, rung) && (Suits(cell, rung, cell.Bound) || !CanRise(cell, rung)))], rung);
            open = [.. open.Where(cell => IsUsable(cell, rung) && !Suits(cell, rung, Math.Min(cell.Bound, cell.Error < cell.Bound ? cell.Value : cell.Bound)))];
        }
    }

    private static bool IsUsable(Cell cell, int rung) => cell.Transforms[rung] > Faintest;

    private bool CanRise(Cell cell, int rung) => rung + 1 < _ladder.Length && (cell.Bounds.Count <= rung + 1 || IsUsable(cell, rung + 1));

    // Whether a value of this size has nothing to gain from a higher rung.
    private bool Suits(Cell cell, int rung, double size)
    {
        double allowed = _problem.Accuracy.Allowed(size);
        bool isNoisy = cell.Bounds[rung] * _problem.Accuracy.Relative > Magnification * allowed;
        bool falls = cell.Bounds.Count > rung + 1 && cell.Bounds[rung + 1] < cell.Bounds[rung];
        return Aliasing(cell, rung) <= Share * allowed && !(isNoisy && falls);
    }

    // Σ e^(−s·kP)·f(T + kP) over k ≥ 1 for the period P, with f bounded from each lower rung.
    private double Aliasing(Cell cell, int rung)
    {
        double least = double.PositiveInfinity;
        for (int lower = 0; lower < rung; lower++)
        {
            least = Math.Min(least, cell.Bounds[lower] / Scalars.ExpMinusOne(2 * _fineness * (_ladder[rung] - _ladder[lower])));
        }

        return least;
    }

    private void Probe(Cell[] cells, int rung)
    {
        if (rung < _ladder.Length)
        {
            Evaluate([.. cells.Where(cell => cell.Bounds.Count == rung)], _ladder[rung] / _clock.Time, (cell, value) => cell.Record(value.Real, _ladder[rung]));
        }
    }

    private void Sum(Cell[] cells, int rung)
    {
        int damping = (int)(_ladder[Probes.Length] + 3 - Math.Log(Math.Clamp(_problem.Accuracy.Relative, 1e-13, 1e-3)));
        var line = new BromwichLine(_clock, _ladder[rung], _fineness, damping);
        bool isSmooth = RuinClock.IsSmooth(_problem.Process);
        Array.ForEach(cells, cell => (cell.Series = new SeriesSum(isSmooth)).Add(line.Kernel(0)));
        int term = 1;
        foreach (Cut cut in line.Cuts().TakeWhile(_ => cells.Length > 0))
        {
            for (; term < cut.Plain.Length; term++)
            {
                Complex kernel = line.Kernel(term);
                Evaluate(cells, line.Node(term), (cell, value) => cell.Series!.Add(kernel * (value / cell.Transforms[rung])));
            }

            cells = [.. cells.Where(cell => !Settles(cell, cut, rung))];
        }

        Array.ForEach(cells, cell => Keep(cell, rung));
    }

    private bool Settles(Cell cell, Cut cut, int rung)
    {
        SeriesSum series = cell.Series!;
        series.Apply(cut);
        double scale = cell.Bounds[rung], enough = Share * _problem.Accuracy.Allowed(scale * series.Value);
        bool settles = series.HasStalled || series.Truncation <= Math.Max(2 * series.Rounding, Math.Max(enough, Aliasing(cell, rung) / 4) / scale);
        if (settles)
        {
            Keep(cell, rung);
        }

        return settles;
    }

    private void Keep(Cell cell, int rung)
    {
        SeriesSum series = cell.Series!;
        double error = Aliasing(cell, rung) + (cell.Bounds[rung] * (series.Truncation + series.Rounding + (_noise * series.Length)));
        if (error < cell.Error)
        {
            // f is at least f(T) from T on, so that much of the aliasing is known.
            (cell.Value, cell.Error) = (-Scalars.ExpMinusOne(-2 * _fineness * _ladder[rung]) * cell.Bounds[rung] * series.Value, error);
        }

        cell.Series = null;
    }

    // The cells are in the order of their points.
    private void Evaluate(Cell[] cells, Complex s, Action<Cell, Complex> take)
    {
        if (cells.Length == 0)
        {
            return;
        }

        _context.Cancellation.ThrowIfCancellationRequested();
        _context.Report(_calls / (_calls++ + 30.0));
        List<double> heights = [];
        for (int i = 0; i < cells.Length; i++)
        {
            if (i == 0 || cells[i].Point != cells[i - 1].Point)
            {
                heights.Add(_problem.Heights[cells[i].Point]);
            }
        }

        Complex[][] values = _transform(_problem.Discount + s, [.. heights]);
        for (int i = 0, column = 0; i < cells.Length; i++)
        {
            column += i > 0 && cells[i].Point != cells[i - 1].Point ? 1 : 0;
            Complex value = values[cells[i].Row][column];
            take(cells[i], Complex.IsFinite(value) ? value : throw new NumericalException("The transform of the time of ruin is not finite at this horizon."));
        }
    }

    /// <summary>One value to find.</summary>
    private sealed class Cell(int row, int point)
    {
        public int Row => row;

        public int Point => point;

        /// <summary>Φ at each rung so far.</summary>
        public List<double> Transforms { get; } = [];

        /// <summary>e^(sT)·Φ at each rung so far.</summary>
        public List<double> Bounds { get; } = [];

        /// <summary>The least of <see cref="Bounds"/>.</summary>
        public double Bound { get; private set; } = double.PositiveInfinity;

        public double Value { get; set; }

        public double Error { get; set; } = double.PositiveInfinity;

        public SeriesSum? Series { get; set; }

        public void Record(double transform, double abscissa)
        {
            Transforms.Add(Math.Max(Math.Abs(transform), 1e-305));
            Bounds.Add(Math.Exp(abscissa) * Transforms[^1]);
            Bound = Math.Min(Bound, Bounds[^1]);
        }
    }
}
