using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace RuinService.Api.Rendering;

/// <summary>Maps values to coordinates of modest size, and labels the ticks with the values.</summary>
/// <remarks>OxyPlot's own axes throw or lose their ticks on ranges such as 1e-300 to 1, or a constant.</remarks>
internal sealed class Scale
{
    private readonly bool _log;
    private readonly double _unit = 1;
    private readonly double _step;

    /// <param name="values">What must be in view.</param>
    /// <param name="log">Whether to use logarithms, if the positive values span a factor of ten.</param>
    /// <param name="ticks">About how many labels there is room for.</param>
    /// <param name="tight">Whether to end at the data and not at a tick.</param>
    public Scale(IEnumerable<double> values, bool log, int ticks, bool tight)
    {
        var (least, leastPositive, most) = Extent(values);
        _log = log && most >= 10 * leastPositive;
        if (_log)
        {
            (Low, High) = (Math.Log10(leastPositive), Math.Log10(most));
        }
        else
        {
            double size = Math.Max(Math.Abs(least), Math.Abs(most));
            _unit = size > 1e-300 ? Math.Pow(10, Math.Floor(Math.Log10(size))) : 1;
            (Low, High) = (least / _unit, most / _unit);
            (Low, High) = High - Low < 1e-7 ? (tight || Low < 0.5 ? (Low - 0.1, High + 0.1) : (0, High)) : (!tight && Low > 0 && Low < High / 3 ? 0 : Low, High);
        }

        _step = Math.Max(Round((High - Low) / ticks), _log ? 1 : 0);
        if (!tight || (_log && High - Low < 2))
        {
            (Low, High) = (Math.Floor((Low / _step) + 1e-9) * _step, Math.Ceiling((High / _step) - 1e-9) * _step);
        }

        double margin = 0.012 * (High - Low);
        (Low, High) = (Low - margin, High + margin);
    }

    public double Low { get; }

    public double High { get; }

    public static (double Least, double LeastPositive, double Most) Extent(IEnumerable<double> values)
    {
        double least = double.PositiveInfinity, leastPositive = least, most = -least;
        foreach (double value in values.Where(double.IsFinite))
        {
            (least, most) = (Math.Min(least, value), Math.Max(most, value));
            leastPositive = value > 0 ? Math.Min(leastPositive, value) : leastPositive;
        }

        return least <= most ? (least, leastPositive, most) : (0, 1, 1);
    }

    /// <summary>NaN for a value that has no place. One far out of view is brought nearer.</summary>
    public double Place(double value) =>
        !double.IsFinite(value) || (_log && value <= 0) ? double.NaN : Math.Clamp(_log ? Math.Log10(value) : value / _unit, Low - (10 * (High - Low)), High + (10 * (High - Low)));

    public LinearAxis Axis(AxisPosition position, string title) => new()
    {
        Position = position,
        Title = _log ? $"{title} (log scale)" : title,
        Minimum = Low,
        Maximum = High,
        MajorStep = _step,
        MinorStep = _step,
        MinorTickSize = 0,
        LabelFormatter = Label,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.FromRgb(230, 230, 230),
        TicklineColor = OxyColors.Gray,
        AxisTitleDistance = 14,
        TitleFontSize = 13,
        ClipTitle = false,
    };

    private static double Round(double step)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * ((step / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 });
    }

    private string Label(double place)
    {
        place = Math.Round(place / _step) * _step;
        double value = _log ? Math.Pow(10, place) : place * _unit;
        bool plain = _log ? Low > -4.5 && High < 7.5 : _unit is >= 1e-3 and <= 1e6;
        return value == 0 && !_log ? "0"
            : plain ? value.ToString("#,0.############", CultureInfo.InvariantCulture)
            : _log ? place == 0 ? "1" : string.Create(CultureInfo.InvariantCulture, $"1e{place:0}")
            : value.ToString("0.#########e0", CultureInfo.InvariantCulture);
    }
}
