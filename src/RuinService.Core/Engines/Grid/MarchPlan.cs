using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Grid;

/// <summary>A horizon of few claims, from <see cref="March"/>es with ever half the step, extrapolated to a step of 0.</summary>
internal sealed class MarchPlan
{
    // Four marches from more steps than these are never affordable.
    private const int MostSteps = 4000;
    private const double HeavyAtom = 0.03;

    // In interpolations, of about a nanosecond each.
    private const double MostWork = 2e9;

    private readonly RiskProcess _process;
    private readonly int _payoffs;
    private readonly double _horizon;
    private readonly Track _fastest;
    private readonly double _margin;

    // This atom leaves the sharpest kink, so the grids are laid through it where they can be.
    private readonly double _heaviest;

    // See Track. It shrinks with the step, so what it changes is extrapolated away with the rest.
    private double _floor;
    private double _spent;
    private double _work;

    private MarchPlan(Problem problem)
    {
        (_process, _payoffs, _horizon, System) = (problem.Process, problem.Payoffs.Count, problem.Horizon!.Value, new StateSystem(problem.Process, problem.Discount));
        Heavy = [.. StateSystem.Laws(problem.Process).Select(law => new Atoms(law).AtLeast(HeavyAtom))];
        Spread = [.. System.Flows.Where(flow => Heavy[flow.Law].Sum(atom => atom.Weight) < 1 - 1e-14)];
        foreach (var (from, to) in States.SelectMany(from => States.Select(to => (from, to))))
        {
            Jumps.Add((from, to, from == to ? 0 : System.Arrivals.Quiet[from, to], 0));
            Jumps.AddRange(System.Flows.SelectMany(flow => Heavy[flow.Law].Select(atom => (from, to, flow.Rates[from] * flow.Next[to] * atom.Weight, atom.Value))));
        }

        Jumps.RemoveAll(jump => jump.Rate == 0);
        double scale = new Landmarks(_process).Scale, rise = Math.Max(_process.Layers.Max(layer => layer.Premium.Max()), _process.Layers[0].Interest * Math.Max(scale, problem.Heights[0]));
        double pace = _horizon * Math.Max(rise / scale, States.Max(state => Math.Abs(System.Arrivals.Quiet[state, state])) + problem.Discount);
        _floor = Math.Min(scale, _process.Layers.ElementAtOrDefault(1)?.Bottom ?? scale) / 4;
        _fastest = new Track(_process, layer => layer.Premium.Max(), _floor);
        Steps = AlignedSteps((int)Math.Clamp(Math.Max(4 * pace, Math.Min(24, 20 * Math.Sqrt(pace))), 4, MostSteps));
        _margin = 8 * Step;
        _heaviest = Heavy.SelectMany(law => law).OrderBy(atom => atom.Weight).LastOrDefault().Value;
        double width = Math.Min(scale, 3 * rise * Step);
        EvenWidth = _heaviest > width ? _heaviest / Math.Ceiling(_heaviest / width) : width;
    }

    public StateSystem System { get; }

    /// <summary>By law, the atoms that are not left to the even grid.</summary>
    public (double Value, double Weight)[][] Heavy { get; }

    /// <summary>The flows that have other claims.</summary>
    public List<Flow> Spread { get; }

    /// <summary>The changes of state and the claims at heavy atoms.</summary>
    public List<(int From, int To, double Rate, double Size)> Jumps { get; } = [];

    /// <summary>A few steps above all that the surpluses can reach.</summary>
    public double Top { get; private set; }

    public int Steps { get; private set; }

    public double EvenWidth { get; private set; }

    public double EvenPoints => Spread.Count > 0 ? Math.Ceiling(Top / EvenWidth) + 4 : 0;

    public double Step => _horizon / Steps;

    private IEnumerable<int> States => Enumerable.Range(0, System.Count);

    /// <summary>The error is infinite at heights that are out of reach: too high for four marches, or too near a level that no path leaves.</summary>
    public static Estimates Solve(Problem problem, Sources sources, SolveContext context)
    {
        var plan = new MarchPlan(problem);
        var found = Estimates.Unknown(problem, GridEngine.Method);
        int first = RuinLevel.IsSingular(problem.Process) ? problem.Heights.Count(height => height < plan._floor / 8) : 0, end = problem.Heights.Length;
        List<Estimates> marches = [];
        while (true)
        {
            while (end > first && (found.Meets(problem.Accuracy, end - 1) || !plan.TryReach(problem.Heights[end - 1], marches.Count == 0 ? 8 : 1)))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                end--;
            }

            if (end == first)
            {
                return found;
            }

            marches.Add(new March(problem with { Heights = problem.Heights[first..end] }, sources, plan).Solve(context.Cancellation));
            for (int row = 0; row < problem.RowCount && marches.Count >= 4; row++)
            {
                for (int i = first; i < end; i++)
                {
                    var (value, error) = Extrapolate([.. marches[^4..].Select(march => march.Values[row][i - first])]);
                    found.Values[row][i] = Math.Clamp(value, 0, problem.Payoffs[row / problem.Starts.Count].IsBounded ? 1 : double.PositiveInfinity);
                    error += 2 * marches[^1].Errors[row][i - first];

                    // The estimate is no bound, so it is widened where the tolerance leaves room.
                    found.Errors[row][i] = Math.Max(error, Math.Min(3 * error, problem.Accuracy.Allowed(value) / 2));
                }
            }

            (plan.Steps, plan.EvenWidth, plan._floor) = (2 * plan.Steps, plan.EvenWidth / 2, plan._floor / 2);
            plan._spent += plan._work;
        }
    }

    public Track[] Tracks() => [.. States.Select(state =>
    {
        double time = TrackOf(state, _floor).Time(_heaviest) / Step;
        return TrackOf(state, _floor * Math.Exp(-Math.Min(1, _process.Layers[0].Interest * Step * (Math.Ceiling(time) - time))));
    })];

    public double Nodes(Track track) => Math.Ceiling(track.Time(Top) / Step) + 6;

    // Kinks between nodes leave an error of the order of the step squared whose factor is erratic, so two differences must be small,
    // and a share of the step's own error is kept in case both are small by chance.
    private static (double Value, double Error) Extrapolate(double[] values)
    {
        double[] limits = [.. values.Zip(values.Skip(1), (coarse, fine) => ((4 * fine) - coarse) / 3)];
        return (limits[2], (2 * Math.Abs(limits[2] - limits[1])) + (Math.Abs(limits[1] - limits[0]) / 2) + (Math.Abs(values[3] - values[2]) / 100));
    }

    private Track TrackOf(int state, double floor) => new(_process, layer => layer.Premium[System.Arrivals.Owner[state]], floor);

    // Sets the top, and tells whether a march with so many times the steps is affordable. Setting a node up costs as much as some hundred steps.
    private bool TryReach(double height, int finer)
    {
        Top = _fastest.Height(_fastest.Time(height) + _horizon + _margin);
        double[] nodes = Array.ConvertAll(Tracks(), Nodes);
        double step = (nodes.Sum() * (2 + Math.Min(1, Spread.Count))) + Jumps.Sum(jump => nodes[jump.From]) + (20 * Spread.Count * EvenPoints);
        double Work(double times) => _payoffs * times * step * ((times * Steps) + 200);
        _work = Work(1);
        return _spent + Work(finer) < MostWork;
    }

    // Round inputs often put a surplus right on a kink, which does no harm if the kink and its copies one claim higher keep to the nodes.
    private int AlignedSteps(int least)
    {
        double[] atoms = [.. Heavy.SelectMany(law => law).Select(atom => atom.Value).Distinct()];
        double[] rates = [.. _process.Layers.Where(layer => layer.Interest == 0).SelectMany(layer => layer.Premium).Distinct()];
        double[] times = [.. States.SelectMany(state => atoms.Select(TrackOf(state, _floor).Time)).Concat(rates.SelectMany(rate => atoms.Select(atom => atom / rate))).Distinct().Take(500)];
        return Enumerable.Range(least, 3 * least).MaxBy(steps => times.Count(time => Math.Abs(Math.IEEERemainder(time / _horizon * steps, 1)) < 1e-9));
    }
}
