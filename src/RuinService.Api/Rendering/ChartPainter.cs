using System.Text;
using System.Xml;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace RuinService.Api.Rendering;

/// <summary>Draws a chart as SVG. Its size is bounded however many points and lines there are.</summary>
internal sealed class ChartPainter
{
    /// <summary>Lines in one panel beyond this number are left out, and a note says so.</summary>
    public const int MostLines = 300;

    private const int Width = 960;
    private const int StripsInAll = 12_000;
    private const int LongestLabel = 40;
    private const int NoteLength = 140;
    private const int NoteHeight = 15;
    private const string Font = "Helvetica, Arial, sans-serif";

    // The colours of Okabe and Ito, which stay apart for colour-blind readers, and four more.
    private static readonly OxyColor[] Palette = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255", "#999933", "#117733", "#8C564B"], OxyColor.Parse);

    private static readonly OxyColor Faint = OxyColor.Parse("#C4C4C4");

    private readonly Dictionary<string, OxyColor> _colours = [];
    private readonly HashSet<string> _inLegend = [];
    private readonly PlotModel _model;
    private readonly Scale _x;

    private ChartPainter(Chart chart)
    {
        _x = new Scale(chart.Panels.SelectMany(panel => panel.Lines).SelectMany(line => line.X), chart.LogAxis, 8, tight: true);
        _model = new PlotModel
        {
            Title = PlainText.ForChart(chart.Title, 80),
            Subtitle = PlainText.ForChart(chart.Subtitle, 110),
            TitleFontSize = 16,
            TitlePadding = 8,
            SubtitleFontSize = TextMeasurer.SubtitleSize,
            SubtitleColor = OxyColors.DimGray,
            DefaultFont = Font,
            Background = OxyColors.White,
            PlotAreaBorderColor = OxyColors.Transparent,
            Legends = { new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendSymbolLength = 26, LegendLineSpacing = 9 } },
            Axes = { _x.Axis(AxisPosition.Bottom, PlainText.ForChart(chart.AxisLabel, 80)) },
        };
    }

    public static byte[] Paint(Chart chart)
    {
        var painter = new ChartPainter(chart);
        for (int i = 0; i < chart.Panels.Count; i++)
        {
            painter.Add(chart.Panels[i], i, chart.Panels.Count);
        }

        var leftOut = chart.Panels.Where(panel => panel.Lines.Count > MostLines).Select(panel => $"Of {panel.Lines.Count} lines, {MostLines} evenly spread ones are drawn.");
        string[] notes = [.. leftOut.Concat(chart.Notes).Take(3).SelectMany(Wrapped)];
        int height = 300 + (220 * chart.Panels.Count) + (NoteHeight * notes.Length);
        painter._model.Padding = new OxyThickness(12, 10, 12, 10 + (NoteHeight * notes.Length));
        var exporter = new SvgExporter { Width = Width, Height = height, IsDocument = false, UseVerticalTextAlignmentWorkaround = true, TextMeasurer = new TextMeasurer() };
        return Finished(XElement.Parse(exporter.ExportToString(painter._model).TrimStart('\uFEFF')), painter._model.Title, notes, height);
    }

    /// <summary>Up to so many lines, evenly spread from the first to the last, and minor ones only if there is room.</summary>
    private static Line[] Spread(IReadOnlyList<Line> lines, int most)
    {
        static IEnumerable<Line> Evenly(Line[] from, int count) =>
            from.Length <= count ? from : Enumerable.Range(0, Math.Max(count, 0)).Select(i => from[(int)((long)i * (from.Length - 1) / Math.Max(1, count - 1))]);
        Line[] major = [.. lines.Where(line => !line.IsMinor)];
        return [.. Evenly(major, most), .. Evenly([.. lines.Where(line => line.IsMinor)], most - major.Length)];
    }

    private static List<string> Wrapped(string note)
    {
        List<string> lines = [""];
        foreach (string word in PlainText.ForChart(note, 2 * NoteLength).Split(' '))
        {
            if (lines[^1].Length + word.Length > NoteLength)
            {
                lines.Add("");
            }

            lines[^1] += $"{word} ";
        }

        return lines;
    }

    private static byte[] Finished(XElement svg, string title, string[] notes, int height)
    {
        var names = svg.Name.Namespace;
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {height}");
        svg.SetAttributeValue("role", "img");
        svg.AddFirst(new XElement(names + "title", title));
        svg.Add(notes.Select((note, i) => new XElement(
            names + "text",
            new XAttribute("x", 14),
            new XAttribute("y", height - 8 - (NoteHeight * (notes.Length - 1 - i))),
            new XAttribute("style", $"font:11px {Font};fill:dimgray"),
            note.TrimEnd())));

        using var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(bytes, new XmlWriterSettings { Encoding = new UTF8Encoding(false), OmitXmlDeclaration = true, Indent = true, IndentChars = "", NewLineChars = "\n" }))
        {
            svg.WriteTo(writer);
        }

        return bytes.ToArray();
    }

    private void Add(Panel panel, int index, int count)
    {
        Line[] lines = Spread(panel.Lines, MostLines);
        Line[] unnamed = [.. lines.Where(line => line.Stroke is Stroke.Plain or Stroke.Headline or Stroke.Approximation or Stroke.Fit && !_colours.ContainsKey(line.Label))];
        foreach (Line line in Spread(unnamed, Palette.Length - _colours.Count - (count - 1 - index)))
        {
            _colours.TryAdd(line.Label, Palette[_colours.Count]);
        }

        var y = new Scale(InView(lines, panel.Log), panel.Log, count == 1 ? 8 : 6, tight: false);
        var axis = y.Axis(AxisPosition.Left, PlainText.ForChart(panel.Label, 50));
        (axis.Key, axis.StartPosition, axis.EndPosition) = ($"panel{index}", (count - 1.0 - index) / count, ((count - index) / (double)count) - (index > 0 ? 0.05 : 0));
        _model.Axes.Add(axis);

        int strips = Math.Clamp(StripsInAll / Math.Max(1, lines.Length), 40, 400);
        var series = Array.ConvertAll(lines, line => Series(line, y, strips));
        var faint = Array.FindAll(series, each => each.Color == Faint);
        faint.FirstOrDefault()?.Title = $"{faint.Length} more";

        // Faint lines go underneath the others, but last in the legend.
        var underneath = faint.Skip(1).Concat<XYAxisSeries>(lines.Zip(series).Where(pair => pair.First.Band is not null).Select(pair => Band(pair.First, pair.Second.Color, y, strips)));
        foreach (var each in underneath.Concat(series.Except(faint)).Concat(faint.Take(1)))
        {
            each.YAxisKey = axis.Key;
            _model.Series.Add(each);
        }
    }

    // An approximation may widen the view by a little, but must not flatten the curve it approximates.
    private static IEnumerable<double> InView(Line[] lines, bool log)
    {
        var (least, leastPositive, most) = Scale.Extent(lines.Where(line => line.Stroke is not (Stroke.Approximation or Stroke.Fit)).SelectMany(line => line.Y));
        bool Near(double value) => log ? value >= leastPositive / 4 && value <= 4 * most : value >= Math.Min(0, least) && value <= 2 * most;
        return lines.SelectMany(line => line.Stroke is Stroke.Approximation or Stroke.Fit ? line.Y.Where(Near) : line.Y);
    }

    private LineSeries Series(Line line, Scale y, int strips)
    {
        var colour = Colour(line);
        var points = Thinning.Outline(line, i => y.Place(line.Y[i]), _x, strips);
        bool path = line.Stroke is Stroke.Path or Stroke.RuinedPath;
        bool dotted = line.Stroke == Stroke.Observed || (!path && line.Stroke != Stroke.Reference && colour != Faint && line.X.Count <= 20) || points.Count(point => point.IsDefined()) == 1;
        var series = new LineSeries
        {
            Title = colour != Faint && _inLegend.Add(line.Label) ? PlainText.ForChart(line.Label, LongestLabel) : null,
            Color = colour,
            StrokeThickness = line.Stroke switch { Stroke.Headline => 2.6, Stroke.Observed => 0, Stroke.RuinedPath => 1.3, _ => path || colour == Faint ? 0.9 : 1.6 },
            LineStyle = line.Stroke is Stroke.Approximation or Stroke.Reference ? LineStyle.Dash : LineStyle.Solid,
            Dashes = line.Stroke is Stroke.Approximation or Stroke.Reference ? [4, 2] : null,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = path ? 0.5 : 2,
            MarkerType = dotted ? MarkerType.Circle : MarkerType.None,
            MarkerFill = colour,
            MarkerSize = line.X.Count > 20 ? 2.2 : 3,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(points);
        return series;
    }

    private AreaSeries Band(Line line, OxyColor colour, Scale y, int strips)
    {
        var band = new AreaSeries { Fill = OxyColor.FromAColor(50, colour), Color = OxyColors.Transparent, StrokeThickness = 0 };
        double Edge(int i, int side) => y.Place(line.Y[i] + (side * line.Band![i])) is var place && double.IsNaN(place) ? y.Low : place;
        band.Points.AddRange(Thinning.Outline(line, i => Edge(i, 1), _x, strips));
        band.Points2.AddRange(Thinning.Outline(line, i => Edge(i, -1), _x, strips));
        return band;
    }

    private OxyColor Colour(Line line) => line.Stroke switch
    {
        Stroke.Reference or Stroke.Observed => OxyColors.Black,
        Stroke.Path => OxyColor.FromAColor(130, Palette[0]),
        Stroke.RuinedPath => Palette[1],
        _ => _colours.GetValueOrDefault(line.Label, Faint),
    };
}
