using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Simulation;

/// <summary>How the height rises between events, through the layers.</summary>
internal sealed class Flow(RiskProcess process)
{
    // Interest over a very long wait would overflow.
    private const double Highest = 1e300;

    private readonly Layer[] _layers = [.. process.Layers];
    private readonly double[] _bottoms = [.. process.Layers.Select(layer => layer.Bottom), double.PositiveInfinity];

    /// <summary>The last of some rising values that is not above x; the first if all are.</summary>
    public static int IndexAt(double[] edges, double x)
    {
        int low = 0;
        for (int count = edges.Length; count > 1; count -= count / 2)
        {
            low += edges[low + (count / 2)] <= x ? count / 2 : 0;
        }

        return low;
    }

    public Layer LayerAt(double height) => _layers[IndexAt(_bottoms, height)];

    /// <summary>The height after some time without an event.</summary>
    public double After(double height, int state, double time)
    {
        for (int i = IndexAt(_bottoms, height); ; i++)
        {
            Layer layer = _layers[i];
            double rate = layer.RateAt(state, height);
            double end = rate == 0 ? height : height + (rate * (layer.Interest == 0 ? time : Scalars.ExpMinusOne(layer.Interest * time) / layer.Interest));
            if (end <= _bottoms[i + 1])
            {
                return Math.Min(end, Highest);
            }

            time = Math.Max(0, time - Exit(height, state).Time);
            height = _bottoms[i + 1];
        }
    }

    /// <summary>When and where the height leaves its layer if nothing happens; infinite if it never does.</summary>
    public (double Time, double Height) Exit(double height, int state)
    {
        int i = IndexAt(_bottoms, height);
        double interest = _layers[i].Interest, straight = (_bottoms[i + 1] - height) / _layers[i].RateAt(state, height);
        return (interest == 0 ? straight : Scalars.LogOnePlus(interest * straight) / interest, _bottoms[i + 1]);
    }
}
