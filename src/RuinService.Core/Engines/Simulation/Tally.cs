using System.Runtime.CompilerServices;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The sums over some paths, for each height and payoff. Weights are in units of their bound, so their squares do not underflow.</summary>
internal sealed class Tally(IReadOnlyList<Payoff> payoffs, int heights)
{
    /// <summary>The memory that one height and payoff takes.</summary>
    public const int CellBytes = 32;

    private const double Z = 1.96;

    private readonly Rule[] _rules = [.. payoffs.Select(payoff => new Rule(payoff))];
    private readonly Cell[] _cells = new Cell[heights * payoffs.Count];
    private readonly double[] _stakes = new double[heights];

    /// <summary>Counts ruin by a claim.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Claim(int index, double weight, double height, double deficit, int claimClass)
    {
        Rule[] rules = _rules;
        Span<Cell> cells = _cells.AsSpan(index * rules.Length, rules.Length);
        for (int p = 0; p < rules.Length; p++)
        {
            cells[p].Add(rules[p].IsRuin ? weight : weight * rules[p].At(height, deficit, claimClass));
        }
    }

    /// <summary>Counts ruin by oscillation.</summary>
    public void Oscillation(int index, double weight)
    {
        for (int p = 0; p < _rules.Length; p++)
        {
            _cells[(index * _rules.Length) + p].Add(weight * _rules[p].AtOscillation);
        }
    }

    /// <summary>Counts what a path that was cut short might still have added to a payoff, at this height and all above it.</summary>
    public void Doubt(int index, int payoff, double amount) => _cells[(index * _rules.Length) + payoff].Doubt += amount;

    /// <summary>Notes that a path stood for this many others, at this height and all above it.</summary>
    public void Stake(int index, double stake) => _stakes[index] = Math.Max(_stakes[index], stake);

    /// <summary>Moves another tally's sums into this one.</summary>
    public void Absorb(Tally other)
    {
        for (int i = 0; i < _cells.Length; i++)
        {
            ref Cell mine = ref _cells[i];
            Cell theirs = other._cells[i];
            (mine.Sum, mine.Squares, mine.Largest, mine.Doubt) = (mine.Sum + theirs.Sum, mine.Squares + theirs.Squares, Math.Max(mine.Largest, theirs.Largest), mine.Doubt + theirs.Doubt);
        }

        for (int i = 0; i < _stakes.Length; i++)
        {
            Stake(i, other._stakes[i]);
        }

        Array.Clear(other._cells);
        Array.Clear(other._stakes);
    }

    /// <summary>For each height in turn: the mean, its 95% half-width, and the bias that truncation may have caused.</summary>
    /// <param name="payoff">Which payoff.</param>
    /// <param name="paths">How many paths were run.</param>
    /// <param name="most">The most that one path should add at a height.</param>
    /// <remarks>
    /// The half-width is the wider side of the score interval, which allows for unseen paths that add the most they can.
    /// It is Wilson's for plain counts, 3.84·most/paths where no path was ruined, and 1.96 standard errors where many were.
    /// </remarks>
    public IEnumerable<(double Mean, double HalfWidth, double Bias)> Summarise(int payoff, long paths, Func<int, double> most)
    {
        double doubt = 0, stake = 1;
        for (int index = 0; index < _stakes.Length; index++)
        {
            Cell cell = _cells[(index * _rules.Length) + payoff];
            (doubt, stake) = (doubt + cell.Doubt, Math.Max(stake, _stakes[index]));
            double mean = cell.Sum / paths, variance = Math.Max(0, (cell.Squares / paths) - (mean * mean));
            double unseen = Z * Z * Math.Max(cell.Largest, stake * most(index)) / (2 * paths);
            yield return (mean, unseen + double.Hypot(Z * Math.Sqrt(variance / paths), unseen), doubt / paths);
        }
    }

    private struct Cell
    {
        public double Sum;
        public double Squares;
        public double Largest;
        public double Doubt;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            Sum += value;
            Squares += value * value;
            Largest = value > Largest ? value : Largest;
        }
    }

    /// <summary>A payoff, with its conditions unpacked so that an indicator costs no power or exponential.</summary>
    private readonly struct Rule(Payoff payoff)
    {
        private readonly bool _indicates = payoff is { IsBounded: true, SurplusDecay: 0, DeficitDecay: 0 };
        private readonly double _above = payoff.DeficitAbove ?? -1;
        private readonly double _within = payoff.DeficitWithin ?? double.PositiveInfinity;

        public bool IsRuin { get; } = payoff == Payoff.Ruin;

        public double AtOscillation { get; } = payoff.AtOscillation;

        public double At(double height, double deficit, int claimClass) =>
            !_indicates ? payoff.AtClaim(height, deficit, claimClass) : deficit > _above && deficit <= _within && payoff.Counts(claimClass) ? 1 : 0;
    }
}
