using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Layers;

/// <summary>A stretch of heights within one layer, measured from the bottom of that layer.</summary>
internal readonly record struct Cell(Layer Layer, double Offset, double Width)
{
    public double Bottom => Layer.Bottom + Offset;

    public double Top => Layer.Bottom + (Offset + Width);

    /// <summary>How much the premium rate rises across the cell.</summary>
    public double Rise => Layer.Interest * Width;

    /// <summary>Whether the premium rate vanishes at the bottom: the level of absolute ruin.</summary>
    public bool IsSingular => Premium(0) == 0;

    /// <summary>The premium rate at the bottom, with interest.</summary>
    public double Premium(int state) => Layer.Premium[state] + (Layer.Interest * Offset);

    public double TopPremium(int state) => Premium(state) + Rise;
}
