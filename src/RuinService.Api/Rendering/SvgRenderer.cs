using System.Buffers;
using RuinService.Api.Claims;
using RuinService.Api.Replies;
using RuinService.Core.Distributions;
using static System.FormattableString;

namespace RuinService.Api.Rendering;

internal sealed class SvgRenderer : IReplyRenderer
{
    public string MediaType => "image/svg+xml";

    public bool CanRender(Type replyType) => CurveTable.Holds(replyType) || replyType == typeof(PathsReply) || replyType == typeof(FitReply);

    public void Render(Reply reply, IBufferWriter<byte> output) => output.Write(ChartPainter.Paint(reply switch
    {
        PathsReply paths => Paths(paths),
        FitReply fits => Tails(fits),
        LundbergReply lundberg => Kappa(lundberg),
        _ => CurveChart.Of(CurveTable.From(reply)),
    }));

    private static Chart Paths(PathsReply reply)
    {
        int ruined = reply.Paths.Count(path => path.RuinTime is not null);
        double end = reply.Paths.SelectMany(path => path.Times.TakeLast(1)).DefaultIfEmpty(1).Max();
        var level = new Line(Invariant($"Ruin level, {reply.RuinLevel:G6}"), [0, end], [reply.RuinLevel, reply.RuinLevel], Stroke.Reference);

        // Ruined paths are drawn last, over the others.
        var paths = reply.Paths.Take(ChartPainter.MostLines - 1).OrderBy(path => path.RuinTime is not null).Select(path => path.RuinTime is null
            ? new Line($"Not ruined ({reply.Paths.Count - ruined})", path.Times, path.Levels, Stroke.Path)
            : new Line($"Ruined ({ruined})", path.Times, path.Levels, Stroke.RuinedPath));
        string[] leftOut = reply.Paths.Count < ChartPainter.MostLines ? [] : [$"Only the first {ChartPainter.MostLines - 1} of {reply.Paths.Count} paths are drawn."];
        return new Chart("Sample paths of the surplus", "Time", [new Panel("Surplus", [.. paths, level])])
        {
            Subtitle = Invariant($"Seed {reply.Simulation.Seed}"),
            Notes = [.. leftOut, .. reply.Warnings],
        };
    }

    private static Chart Kappa(LundbergReply reply)
    {
        Chart chart = CurveChart.Of(CurveTable.From(reply));
        Line curve = chart.Panels[0].Lines[0];
        Line[] root = reply.AdjustmentCoefficient is double r && r >= curve.X[0] && r <= curve.X[^1] ? [new(Invariant($"Lundberg root, {r:G6}"), [r], [0], Stroke.Observed)] : [];
        return chart with { Panels = [chart.Panels[0] with { Lines = [curve, new Line("Zero", [curve.X[0], curve.X[^1]], [0, 0], Stroke.Reference), .. root] }] };
    }

    private static Chart Tails(FitReply reply)
    {
        var observed = new Line($"The {reply.Count} claims", reply.Tail.Amounts, reply.Tail.Shares, Stroke.Observed);
        double least = observed.X[0], most = 1.5 * observed.X[^1];
        double[] amounts = [.. Enumerable.Range(0, 200).Select(i => least * Math.Pow(most / least, i / 199.0))];
        Line Fitted(FitContract fit)
        {
            Distribution? law = fit.ToLaw();
            double behind = fit.Aic - reply.Fits[0].Aic;
            string rank = ReferenceEquals(fit, reply.Fits[0]) ? "best" : Invariant($"AIC +{behind:0.0}");
            return new Line($"{fit.Family}, {rank}", amounts, Array.ConvertAll(amounts, x => law?.Survival(x) / law?.Survival(reply.Threshold) ?? double.NaN), Stroke.Fit);
        }

        return new Chart("Tail of the claims and of the fitted laws", "Claim size", [new Panel("Share of claims this large", [.. reply.Fits.Select(Fitted), observed], Log: true)])
        {
            Subtitle = reply.Threshold > 0 ? Invariant($"Among claims of {reply.Threshold} or more") : "",
            LogAxis = true,
            Notes = reply.Warnings,
        };
    }
}
