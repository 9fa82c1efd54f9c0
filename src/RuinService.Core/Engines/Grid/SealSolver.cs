using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The classical ruin probability within a horizon, whose kinks in time an inversion would blur, by <see cref="SealTable"/>.</summary>
/// <remarks>Claims on a lattice are solved as they are. Others are spread over finer and finer lattices, keeping their mean, and the results extrapolated.</remarks>
internal sealed class SealSolver
{
    private const int FewestSteps = 256;
    private const int MostSteps = 1 << 20;

    // 100 MB.
    private const double MostCells = 12e6;
    private const double MostWork = 1e10;

    private readonly Problem _problem;
    private readonly SolveContext _context;
    private readonly Distribution _law;
    private readonly double _income;
    private readonly double _negligible;
    private readonly Atoms _atoms;
    private readonly Estimates _estimates;
    private double _work;

    public SealSolver(Problem problem, SolveContext context)
    {
        (_problem, _context) = (problem, context);
        ClaimStream claims = problem.Process.Arrivals.Matrices!.Streams[0];
        (_law, Claims, _income) = (claims.Law, claims.Rates[0] * problem.Horizon!.Value, problem.Process.Income * problem.Horizon.Value);
        _negligible = problem.Accuracy.Absolute >= 1e-13 ? 1e-24 : 1e-305;
        _atoms = new Atoms(_law);
        _estimates = Estimates.For(problem, GridEngine.Method);
    }

    /// <summary>The expected number of claims.</summary>
    public double Claims { get; }

    /// <summary>Whether the claims lie on a lattice that is coarse enough to solve on with little work.</summary>
    public bool IsExactAndQuick => ExactWork() < MostWork / 10;

    /// <summary>A value that is out of reach has an infinite error.</summary>
    public Estimates Solve()
    {
        Array.ForEach(_estimates.Errors, row => Array.Fill(row, double.PositiveInfinity));
        if (ExactWork() < MostWork)
        {
            double span = _atoms.Span!.Value;
            SealTable table = Table(span, ExactSteps(span), isExact: true);
            for (int i = 0; i < _problem.Heights.Length; i++)
            {
                Keep(i, table.Ruin(_problem.Heights[i] / span, isExact: true, _context.Cancellation), 0, table);
            }

            return _estimates;
        }

        // The heaviest atom lies on every lattice that is finer than it.
        double unit = _atoms.Count > 0 ? _atoms.Heaviest(1).Single() : Landmarks.Median(_law);
        if (!(unit > 1e-250 && (_problem.Heights[^1] + _income) * Math.Max(1, 1 / unit) < 1e250))
        {
            return _estimates;
        }

        foreach (var group in Enumerable.Range(0, _problem.Heights.Length).GroupBy(i => Math.ILogB(1.01 * (_problem.Heights[i] + _income) / unit) + 1))
        {
            Extrapolate([.. group], Math.ScaleB(unit, group.Key));
        }

        return _estimates;
    }

    private int ExactSteps(double span) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Min(2 * MostSteps, ((_problem.Heights[^1] + _income) / span) + 4));

    private double ExactWork()
    {
        if (!_atoms.AreAll || _atoms.Span is not double span || ExactSteps(span) is var steps && steps > MostSteps)
        {
            return double.PositiveInfinity;
        }

        // By Hoeffding's inequality the sum of n claims lies in a band; so do the times at which there are n.
        double claims = SealTable.MostClaims(Claims, _negligible), spread = Math.Sqrt(-2 * Math.Log(_negligible) * claims);
        double band = _atoms.Count > Convolver.MostTerms ? steps : Math.Min(steps, 1 + (_atoms.Range / span * spread));
        double times = _income / span * Math.Min(1, 2 * spread / Claims);
        return claims * band > MostCells ? double.PositiveInfinity : claims * ((band * Math.Min(_atoms.Count, 100)) + (_problem.Heights.Length * (band + (2 * times) + 100)));
    }

    private void Extrapolate(int[] points, double length)
    {
        double claims = SealTable.MostClaims(Claims, 1e-22);
        Dictionary<int, (double Plain, double Extrapolated, double Change)> last = [];
        for (int steps = FewestSteps; points.Length > 0 && steps * claims <= MostCells / 2; steps *= 2)
        {
            if ((_work += claims * steps * (100 + points.Length)) > MostWork)
            {
                return;
            }

            double step = length / steps;
            SealTable table = Table(step, steps, isExact: false);
            foreach (int i in points)
            {
                double plain = table.Ruin(_problem.Heights[i] / step, isExact: false, _context.Cancellation) + Kinks(_problem.Heights[i], step, table);
                var before = last.GetValueOrDefault(i);
                double extrapolated = plain + ((plain - before.Plain) / 3), change = Math.Abs(extrapolated - before.Extrapolated);
                last[i] = (plain, extrapolated, change);

                // Atoms between the points make convergence erratic, so one small change proves nothing.
                if (steps >= 8 * FewestSteps)
                {
                    Keep(i, extrapolated, Math.Max(Math.Max(2 * change, before.Change / 2), Math.Abs(plain - before.Plain) / 50), table);
                }
            }

            points = [.. points.Where(i => _estimates.Errors[0][i] > Math.Max(_problem.Accuracy.Allowed(_estimates.Values[0][i]), 3 * table.Noise))];
        }
    }

    // Spreading an atom rounds off the kinks where the first claim just ruins, at the start or at the horizon.
    private double Kinks(double height, double step, SealTable table)
    {
        double Missed(double level)
        {
            int cell = (int)(level / step);
            return (((cell + 1) * step) - level) * (MeanSurvival(level, (cell + 1) * step) - table.Above[cell]);
        }

        double survival = _income < step ? Math.Exp(-Claims) : table.SurvivalAt(_income / step);
        return Claims / _income * ((survival * Missed(height)) - (Math.Exp(-Claims) * Missed(height + _income)));
    }

    private double MeanSurvival(double from, double to)
    {
        double mean = _law.AtLeast(to);
        _law.Discretise(from, to, double.PositiveInfinity, (x, weight) => mean += weight * (x - from) / (to - from));
        return mean;
    }

    private void Keep(int point, double value, double error, SealTable table)
    {
        for (int row = 0; row < _problem.RowCount; row++)
        {
            (_estimates.Values[row][point], _estimates.Errors[row][point]) = (Math.Clamp(value, 0, 1), error + table.Noise + table.Rounding(value));
        }
    }

    private SealTable Table(double step, int steps, bool isExact) => _context.Cached(
        new TableKey(_problem.Process.Fingerprint, _income, step, steps, _negligible, isExact),
        () => new SealTable(
            [.. Enumerable.Range(0, steps).Select(k => isExact ? _law.Survival((k + 0.5) * step) : MeanSurvival(k * step, (k + 1) * step))],
            Claims / _income * step,
            _income / step,
            _negligible,
            _context.Cancellation));

    private sealed record TableKey(Fingerprint Process, double Income, double Step, int Steps, double Negligible, bool IsExact);
}
