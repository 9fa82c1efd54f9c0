using OxyPlot;

namespace RuinService.Api.Rendering;

/// <summary>Sizes text for the widest font that a viewer may fall back on. OxyPlot's own measure is narrower than Arial, and cuts legends off.</summary>
/// <remarks>OxyPlot takes a whole render context for this, and never draws on it.</remarks>
internal sealed class TextMeasurer : RenderContextBase
{
    public const double SubtitleSize = 11.5;

    public override int ClipCount => 0;

    // The height is that of a capital, by which text is centred; a subtitle also gets room to clear the title.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) => new(
        fontSize * text.Sum(letter => letter >= '\u2E80' ? 1 : char.IsUpper(letter) || letter is 'm' or 'w' or '+' or '=' or '<' or '>' or '…' ? 0.85 : letter is ' ' or ',' or '.' or 'i' or 'l' ? 0.33 : 0.63),
        fontSize * (fontSize == SubtitleSize ? 1.6 : 0.8));

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate, HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) =>
        throw new NotSupportedException();

    public override void PushClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    public override void PopClip() => throw new NotSupportedException();
}
