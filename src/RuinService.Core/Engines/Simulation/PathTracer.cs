using RuinService.Core.Processes;
using RuinService.Core.Questions;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Draws untilted paths as corners that straight lines can join.</summary>
internal sealed class PathTracer(RiskProcess process, double horizon, CancellationToken cancellation)
{
    /// <summary>The most corners in all paths together. Each is three values in a reply.</summary>
    public const int MostCorners = 650_000;

    // The corners over a whole horizon along a curve of interest, and along Brownian motion.
    private const int CurveCorners = 100;
    private const int NoiseCorners = 500;

    private readonly EventLaw _events = new(process.Arrivals, Twist.None(process.Arrivals.StateCount), 0, cancellation);
    private readonly Choice _start = new(process.Arrivals.Start);
    private readonly Flow _flow = new(process);
    private readonly double _margin = process.Margin();
    private readonly List<(double Time, double Height, int State)> _corners = [];
    private int _used;

    private (double Time, double Height, int State) Here => _corners[^1];

    public SamplePath Trace(double surplus, double start, RandomStream random)
    {
        _corners.Clear();
        Add(0, start, _start.Draw(ref random));
        var noise = new RandomStream(random.A, 0);
        bool ruined = false;
        while (!ruined)
        {
            PathEvent next = _events.Draw(Here.State, ref random);
            double time = Here.Time + next.Wait;
            ruined = !Move(Math.Min(time, horizon), ref noise);
            if (ruined || time > Scales.End(horizon))
            {
                break;
            }

            double height = Here.Height - next.Loss;
            ruined = height < -_margin;
            Add(Here.Time, ruined ? height : Math.Max(height, 0), next.To);
        }

        double[] levels = [surplus, .. _corners.Skip(1).Select(corner => corner.Height + process.RuinLevel)];
        return new SamplePath([.. _corners.Select(corner => corner.Time)], levels, [.. _corners.Select(corner => corner.State)], ruined ? Here.Time : null);
    }

    // Moves on to a time with no event on the way. Returns false at ruin by oscillation.
    private bool Move(double until, ref RandomStream noise)
    {
        while (Here.Time < until)
        {
            var (time, height, state) = Here;
            if (process.Volatility > 0)
            {
                double next = Math.Min(until, time + (horizon / NoiseCorners));
                var loss = BrownianBridge.Draw(-process.Layers[0].Premium[0], process.Volatility, next - time, ref noise);
                if (loss.Peak > height)
                {
                    Add(time + loss.TimeAt(height, noise.Normal(), noise.Uniform()), 0, state);
                    return false;
                }

                Add(next, height - loss.Rise, state);
            }
            else
            {
                double next = _flow.LayerAt(height).Interest > 0 ? Math.Min(until, time + (horizon / CurveCorners)) : until;
                var exit = _flow.Exit(height, state);
                bool leaves = time + exit.Time < next;
                Add(leaves ? time + exit.Time : next, leaves ? exit.Height : _flow.After(height, state, next - time), state);
            }
        }

        return true;
    }

    private void Add(double time, double height, int state)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++_used > MostCorners)
        {
            throw new UnanswerableException($"The paths have more than {MostCorners} corners in all. Ask for fewer paths or surplus values, or for a shorter horizon.");
        }

        if (!double.IsFinite(height + process.RuinLevel))
        {
            throw new UnanswerableException("A path overflows double precision. Choose a larger unit of money.");
        }

        _corners.Add((time, height, state));
    }
}
