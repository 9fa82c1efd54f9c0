using System.Buffers;
using System.Text;
using System.Text.Json;
using RuinService.Api.Claims;
using RuinService.Api.Replies;

namespace RuinService.Api.Rendering;

/// <summary>Curves as a column each beside its errors, paths as a row for each corner, and fits as a row each (RFC 4180).</summary>
internal sealed class CsvRenderer : IReplyRenderer
{
    public string MediaType => "text/csv";

    public bool CanRender(Type replyType) => CurveTable.Holds(replyType) || replyType == typeof(PathsReply) || replyType == typeof(FitReply);

    public void Render(Reply reply, IBufferWriter<byte> output)
    {
        var csv = new Rows(output);
        switch (reply)
        {
            case PathsReply paths:
                Write(paths, csv);
                break;
            case FitReply fits:
                Write(fits, csv);
                break;
            default:
                Write(CurveTable.From(reply), csv);
                break;
        }
    }

    private static void Write(CurveTable table, Rows csv)
    {
        csv.Text(table.Axis.Name);
        foreach (NamedCurve curve in table.Curves)
        {
            string label = string.Join(' ', curve.Keys.Prepend(curve.Name));
            csv.Text(curve.Errors is null ? [label] : [label, $"{label} error"]);
        }

        csv.Text(table.Problems.Count > 0 ? ["problem"] : []).End();
        for (int i = 0; i < table.Axis.Values.Count; i++)
        {
            csv.Numbers(table.Axis.Values[i]);
            foreach (NamedCurve curve in table.Curves)
            {
                csv.Numbers(curve.Errors is null ? [curve.Values[i]] : [curve.Values[i], curve.Errors[i]]);
            }

            csv.Text(table.Problems.Count > 0 ? [table.Problems.GetValueOrDefault(i, "")] : []).End();
        }
    }

    private static void Write(PathsReply reply, Rows csv)
    {
        csv.Text("path", "time", "level", "state", "ruinTime").End();
        foreach (var (index, path) in reply.Paths.Index())
        {
            for (int i = 0; i < path.Times.Count; i++)
            {
                csv.Numbers(index, path.Times[i], path.Levels[i], path.States[i], path.RuinTime ?? double.NaN).End();
            }
        }
    }

    private static void Write(FitReply reply, Rows csv)
    {
        csv.Text("type", "logLikelihood", "aic", "kolmogorovSmirnov", "mean", "claimRate", "distribution").End();
        foreach (FitContract fit in reply.Fits)
        {
            csv.Text(fit.Family).Numbers(fit.LogLikelihood, fit.Aic, fit.KolmogorovSmirnov, fit.Mean ?? double.NaN, fit.ClaimRate ?? double.NaN);
            csv.Text(JsonSerializer.Serialize(fit.Distribution, ReplyJson.Options)).End();
        }
    }

    private sealed class Rows(IBufferWriter<byte> output)
    {
        private bool _started;

        public Rows Text(params ReadOnlySpan<string> cells)
        {
            foreach (string cell in cells)
            {
                string text = PlainText.ForSpreadsheet(cell);
                Separate();
                Encoding.UTF8.GetBytes(text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text, output);
            }

            return this;
        }

        /// <summary>NaN leaves the cell empty.</summary>
        public Rows Numbers(params ReadOnlySpan<double> cells)
        {
            foreach (double cell in cells)
            {
                Separate();
                output.Advance(double.IsNaN(cell) ? 0 : ShortestDouble.Write(cell, output.GetSpan(ShortestDouble.Room)));
            }

            return this;
        }

        public void End()
        {
            output.Write("\r\n"u8);
            _started = false;
        }

        private void Separate()
        {
            output.Write(_started ? ","u8 : []);
            _started = true;
        }
    }
}
