namespace RuinService.Api.Rendering;

/// <summary>What a picture shows: panels, one above the other, over one horizontal axis.</summary>
internal sealed record Chart(string Title, string AxisLabel, IReadOnlyList<Panel> Panels)
{
    public string Subtitle { get; init; } = "";

    public bool LogAxis { get; init; }

    /// <summary>Printed below, since a picture travels without the reply's warnings.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>Lines that share a unit.</summary>
internal sealed record Panel(string Label, IReadOnlyList<Line> Lines, bool Log = false);

/// <summary>Points by rising x. A y that is NaN leaves a gap. Lines with one label share a colour and an entry in the legend.</summary>
internal sealed record Line(string Label, IReadOnlyList<double> X, IReadOnlyList<double> Y, Stroke Stroke = Stroke.Plain)
{
    /// <summary>Whether it gives way to the others where there are too many to name or to draw.</summary>
    public bool IsMinor { get; init; }

    /// <summary>The half-width of a band to shade around it.</summary>
    public IReadOnlyList<double>? Band { get; init; }
}

/// <summary>The part that a line plays.</summary>
internal enum Stroke
{
    Plain,
    Headline,

    /// <summary>Dashed, and cut off where it strays far from the other lines.</summary>
    Approximation,

    /// <summary>Solid, and cut off in the same way.</summary>
    Fit,

    /// <summary>One of many sample paths.</summary>
    Path,

    /// <summary>A path that ends in ruin.</summary>
    RuinedPath,

    /// <summary>Data, as dots.</summary>
    Observed,

    /// <summary>A level to read the others against.</summary>
    Reference,
}
