namespace RuinService.Core.Engines.Simulation;

/// <summary>What all the paths from one starting law share.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Start">The law of the starting state.</param>
/// <param name="Key">The key of the random streams. Every height uses the same, so neighbouring estimates err together.</param>
/// <param name="Paths">The number of paths.</param>
/// <param name="Sizes">The sizes of the payoffs.</param>
/// <param name="Cancellation">Stops the paths.</param>
internal sealed record Cohort(Problem Problem, double[] Start, ulong Key, long Paths, PayoffSizes Sizes, CancellationToken Cancellation)
{
    /// <summary>The states that a path can start in.</summary>
    public int[] States { get; } = [.. Enumerable.Range(0, Start.Length).Where(state => Start[state] > 0)];
}

/// <summary>One path in progress.</summary>
internal struct Walk
{
    public RandomStream Random;
    public double Time;

    /// <summary>How far the surplus is below where it began.</summary>
    public double Loss;

    /// <summary>The logarithm of the likelihood ratio times the discount factor.</summary>
    public double LogWeight;

    /// <summary>How many paths this one stands for, after the others lost at roulette.</summary>
    public double Stake;
    public long Events;
    public int State;

    /// <summary>The lowest height from which the path is not yet ruined.</summary>
    public int Next;
}

/// <summary>Runs paths for some heights of a problem. Safe to share between threads.</summary>
/// <remarks>
/// A path that has not ended is dropped once the ruin left in it is negligible, and that remainder is counted in the error.
/// Each time that a long path doubles in length it plays roulette: half are dropped, and the rest count double. That bounds the
/// work without bias, and the variance that it adds shows in the error.
/// </remarks>
internal abstract class Walker
{
    /// <summary>A path is reviewed after every so many events.</summary>
    protected const int ReviewPeriod = 16;

    private readonly Choice _start;
    private readonly double[] _logScales;
    private readonly double[] _ratios;
    private readonly double _margin;

    /// <param name="cohort">What the paths share.</param>
    /// <param name="from">The first of the problem's heights.</param>
    /// <param name="to">One past the last.</param>
    /// <param name="logScale">The logarithm of the bound on the weights at a height.</param>
    /// <param name="patience">The events before the first roulette, for 100,000 paths or more.</param>
    protected Walker(Cohort cohort, int from, int to, Func<double, double> logScale, int patience)
    {
        (Cohort, From, _start, _margin) = (cohort, from, new Choice(cohort.Start), cohort.Problem.Process.Margin());
        _logScales = [.. cohort.Problem.Heights[from..to].Select(logScale).TakeWhile(scale => scale > -Scales.Underflow)];
        _ratios = [.. _logScales.Select((scale, i) => i == 0 ? 0 : Math.Exp(scale - _logScales[i - 1]))];
        Heights = cohort.Problem.Heights[from..(from + _logScales.Length)];
        double events = cohort.Problem.Horizon is double horizon ? cohort.Problem.Process.Arrivals.EventsWithin(horizon) : double.PositiveInfinity;
        Patience = Math.Max(patience * Math.Sqrt(Math.Max(1, 1e5 / cohort.Paths)), events < Math.Max(5e4, 5e9 / cohort.Paths) ? (4 * events) + 1e4 : 0);
    }

    /// <summary>Where its heights begin among the problem's.</summary>
    public int From { get; }

    /// <summary>Its heights, without those whose ruin is bound to underflow.</summary>
    public double[] Heights { get; }

    public long TallyBytes => (long)Heights.Length * Cohort.Sizes.Count * Tally.CellBytes;

    /// <summary>The bound on the weight falls at least at this rate with the deficit.</summary>
    public virtual double DeficitDecay => 0;

    protected Cohort Cohort { get; }

    /// <summary>The events before the first roulette.</summary>
    protected double Patience { get; }

    public Tally NewTally() => new(Cohort.Problem.Payoffs, Heights.Length);

    /// <summary>The unit of a height's tally.</summary>
    public double Scale(int index) => Math.Exp(_logScales[index]);

    /// <summary>Runs the paths numbered [first, end).</summary>
    public virtual void Run(long first, long end, Tally tally)
    {
        for (long path = first; path < end; path++)
        {
            Walk walk = Begin(path);
            Finish(ref walk, tally);
        }
    }

    /// <summary>Runs a path on to its end.</summary>
    protected abstract void Finish(ref Walk walk, Tally tally);

    protected Walk Begin(long path)
    {
        Cohort.Cancellation.ThrowIfCancellationRequested();
        var walk = new Walk { Random = new RandomStream(Cohort.Key, path), Stake = 1 };
        walk.State = _start.Draw(ref walk.Random);
        return walk;
    }

    /// <summary>The loss above which the path is ruined from its next height.</summary>
    protected double Threshold(in Walk walk) => Heights[walk.Next] + _margin;

    /// <summary>The path's weight, times e^logFactor, in the unit of a height's tally.</summary>
    protected double Weight(in Walk walk, int index, double logFactor = 0) => walk.Stake * Math.Exp(walk.LogWeight + logFactor - _logScales[index]);

    /// <summary>Counts ruin from every height that a claim has just carried the loss past, which must be at least one.</summary>
    /// <returns>Whether any height is left.</returns>
    protected bool Cross(ref Walk walk, double before, int claimClass, Tally tally)
    {
        double[] heights = Heights;
        double loss = walk.Loss;
        int last = walk.Next;
        while (last + 1 < heights.Length && loss > heights[last + 1] + _margin)
        {
            last++;
        }

        double weight = Weight(walk, last);
        for (int index = last; index >= walk.Next; index--)
        {
            // A claim far past the top height leaves it a weight that underflows, but not those below.
            weight = weight < 1e-280 ? Weight(walk, index) : weight;
            tally.Claim(index, weight, heights[index] - before, loss - heights[index], claimClass);
            weight *= _ratios[index];
        }

        walk.Next = last + 1;
        return walk.Next < heights.Length;
    }

    /// <summary>Whether the path goes on, given the logarithm of the chance of ruin that is left at its next height.</summary>
    protected bool Review(ref Walk walk, double logRisk, Tally tally)
    {
        Cohort.Cancellation.ThrowIfCancellationRequested();

        // Beyond this point the path could not narrow the interval: one unseen ruin at its stake weighs as much.
        double left = Weight(walk, walk.Next, logRisk);
        if (!(left > walk.Stake * ((4 * walk.Stake) - 3.5) / Cohort.Paths))
        {
            Doubt(walk, left, tally);
            return false;
        }

        if (walk.Events < Patience * walk.Stake)
        {
            return true;
        }

        tally.Stake(walk.Next, walk.Stake *= 2);
        return walk.Random.Uniform() < 0.5;
    }

    /// <summary>Adds a chance of ruin to the error of every height that the path has left.</summary>
    protected void Doubt(in Walk walk, double chance, Tally tally)
    {
        for (int payoff = 0; payoff < Cohort.Sizes.Count; payoff++)
        {
            tally.Doubt(walk.Next, payoff, chance * Cohort.Sizes.At(payoff, Heights[walk.Next] - walk.Loss));
        }
    }
}
