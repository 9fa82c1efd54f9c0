using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Grid;

/// <summary>The path without claims from height 0, at the premium of one state.</summary>
internal sealed class Track
{
    private readonly List<(double Bottom, double Time, double Rate, double Interest)> _legs = [];

    /// <param name="process">The risk process.</param>
    /// <param name="premium">The rate at the bottom of a layer.</param>
    /// <param name="floor">Under absolute ruin no path leaves 0, so below this height the rate is held at what it is there.</param>
    public Track(RiskProcess process, Func<Layer, double> premium, double floor)
    {
        foreach (Layer layer in process.Layers)
        {
            double bottom = layer.Bottom, rate = premium(layer);
            if (rate == 0)
            {
                (bottom, rate) = (floor, layer.Interest * floor);
                _legs.Add((0, 0, rate, 0));
            }

            _legs.Add((bottom, bottom == 0 ? 0 : Time(bottom), rate, layer.Interest));
        }
    }

    /// <summary>When the path is at a height.</summary>
    public double Time(double height)
    {
        var (bottom, time, rate, interest) = _legs[LegAt(height)];
        return time + (interest == 0 ? (height - bottom) / rate : Scalars.LogOnePlus(interest * (height - bottom) / rate) / interest);
    }

    public double Height(double time)
    {
        var (bottom, start, rate, interest) = _legs.FindLast(leg => leg.Time <= time);
        return bottom + (rate * (interest == 0 ? time - start : Scalars.ExpMinusOne(interest * (time - start)) / interest));
    }

    /// <summary>∫ω dt along the path between two close times, shared between them as linear interpolation shares it.</summary>
    public (double Early, double Late) Integral(RuinSource source, double from, double to)
    {
        double low = Height(from), top = Math.Min(Height(to), source.Reach), early = 0, late = 0;
        for (int i = LegAt(low); low < top; i++)
        {
            var (bottom, _, rate, interest) = _legs[i];
            double high = i + 1 < _legs.Count ? Math.Min(top, _legs[i + 1].Bottom) : top;
            double[] moments = source.Along(low, high - low, 2);
            foreach (var (height, part) in (ReadOnlySpan<(double, double)>)[(low, moments[0] - moments[1]), (high, moments[0] + moments[1])])
            {
                double weight = part / 2 / (rate + (interest * (height - bottom))), share = (Time(height) - from) / (to - from);
                (early, late) = (early + (weight * (1 - share)), late + (weight * share));
            }

            low = high;
        }

        return (early, late);
    }

    private int LegAt(double height) => _legs.FindLastIndex(leg => leg.Bottom <= height);
}
