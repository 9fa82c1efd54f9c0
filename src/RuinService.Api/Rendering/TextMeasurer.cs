using OxyPlot;

namespace RuinService.Api.Rendering;

/// <summary>Sizes text for the widest font that a viewer may fall back on. OxyPlot's own measure is narrower than Arial, and cuts legends off.</summary>
/// <remarks>OxyPlot takes a whole render context for this, and never draws on it.</remarks>
internal sealed class TextMeasurer : RenderContextBase
{
    public override int ClipCount => 0;

    // The height is that of a capital, by which text is centred; a title gets room for its descenders too.
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) => new(
        fontSize * text.Sum(letter => letter >= '\u2E80' ? 1 : char.IsUpper(letter) || letter is 'm' or 'w' or '+' or '=' or '<' or '>' or '…' ? 0.85 : letter is ' ' or ',' or '.' or 'i' or 'l' ? 0.33 : 0.63),
        fontSize * (fontWeight > FontWeights.Normal ? 1.4 : 0.8));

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
