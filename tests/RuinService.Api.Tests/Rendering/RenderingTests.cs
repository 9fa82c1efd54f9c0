using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using RuinService.Api.Rendering;
using RuinService.Api.Replies;
using Sylvan.Data.Csv;

namespace RuinService.Api.Tests.Rendering;

public sealed class RenderingTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private const string Model = """ "model": { "premiumRate": 2, "claimRate": 1, "claimSize": { "type": "exponential", "rate": 1 } } """;

    [Fact]
    public async Task Csv_Curves_HoldTheNumbersOfTheJson()
    {
        string request = $$"""{ {{Model}}, "surplus": [5, 0, 700], "deficits": [1.5] }""";
        JsonArray curves = (await host.PostAsync("/v1/cramer-lundberg/severity", request)).Json["curves"].AsArray();

        string[][] rows = Cells((await host.PostAsync("/v1/cramer-lundberg/severity", request, ("Accept", "text/csv"))).Text);

        Assert.Equal(["surplus", "deficitExceeds deficit 1.5", "deficitExceeds deficit 1.5 error"], rows[0][..3]);
        Assert.Equal(
            Enumerable.Range(0, 3).SelectMany(i => curves.SelectMany(curve => new[] { (double)curve["values"][i], (double)curve["errors"][i] })),
            rows[1..].SelectMany(row => row[1..]).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)));
    }

    [Fact]
    public async Task Render_Paths_GiveARowForEachCornerAndShowTheRuinLevel()
    {
        const string Request = """
            { "model": { "premiumRate": 1, "claimRate": 1, "claimSize": { "type": "exponential", "mean": 3 }, "borrowingRate": 0.1 },
              "surplus": [0], "horizon": 10, "simulation": { "paths": 9, "seed": 4 } }
            """;
        JsonArray paths = (await host.PostAsync("/v1/borrow-invest/sample-paths", Request)).Json["paths"].AsArray();

        string[][] rows = Cells((await host.PostAsync("/v1/borrow-invest/sample-paths", Request, ("Accept", "text/csv"))).Text);
        string[] texts = Texts((await host.PostAsync("/v1/borrow-invest/sample-paths", Request, ("Accept", "image/svg+xml"))).Text);

        Assert.Equal(paths.SelectMany(path => path["levels"].AsArray()).Select(level => (double)level), rows[1..].Select(row => double.Parse(row[2], CultureInfo.InvariantCulture)));
        Assert.Contains("Ruin level, -10", texts);
        Assert.Contains($"Ruined ({paths.Count(path => path["ruinTime"] is not null)})", texts);
    }

    [Fact]
    public async Task Svg_Lundberg_DrawsKappaWithItsRootOrSaysWhatIsMissing()
    {
        Response chart = await host.PostAsync("/v1/cramer-lundberg/lundberg", $$"""{ {{Model}}, "kappaGrid": { "from": 0, "to": 2, "points": 21 } }""", ("Accept", "image/svg+xml"));
        Response none = await host.PostAsync("/v1/cramer-lundberg/lundberg", $$"""{ {{Model}} }""", ("Accept", "image/svg+xml"));

        Assert.Contains("Lundberg root, 0.5", Texts(chart.Expect(HttpStatusCode.OK).Text));
        Assert.Contains("kappaGrid", none.Expect(HttpStatusCode.NotAcceptable).Text);
    }

    [Theory]
    [InlineData("<script>a()</script>", "<script>a()</script>")]
    [InlineData("x^{2}_{i} {0}", "x^{2}_{i} {0}")]
    [InlineData("=1+1;=a,\"@b", "=1+1;=a,\"@b")]
    [InlineData("a\0b\r\n=c\uFFFF😀", "a b  =c 😀")]
    public void Render_StateName_StaysText(string name, string shown)
    {
        CurvesReply reply = Reply([0, 1], Curve([1, 0.5]), Curve([1, 0.4]) with { State = 0, StateName = name });

        string csv = Render(new CsvRenderer(), reply);

        Assert.Contains($"State 0 ({shown})", Texts(Render(new SvgRenderer(), reply)).Select(text => text.Replace("\u200B", "", StringComparison.Ordinal)));
        Assert.Equal($"ruinProbability state 0 ({shown})", Cells(csv)[0][2].Replace("'", "", StringComparison.Ordinal));
        Assert.DoesNotMatch("(?m)(^|[;,\t])[ \"]*[=+@]", csv);
    }

    [Theory]
    [InlineData(new[] { 0.9, 0.5, 0.3 }, "Ruin probability")]
    [InlineData(new[] { 0.9, 1e-250, 0 }, "Ruin probability (log scale)")]
    public void Svg_Probabilities_AreOnALogScaleOnlyOverOrdersOfMagnitude(double[] values, string label)
    {
        string[] texts = Texts(Render(new SvgRenderer(), Reply([0, 1, 2], Curve(values))));

        Assert.Equal([label], texts.Where(text => text.Contains("log scale")).DefaultIfEmpty("Ruin probability"));
        Assert.Contains("Initial surplus", texts);
    }

    [Theory]
    [InlineData(100_000, 1)]
    [InlineData(500, 2000)]
    public void Svg_ManyPointsOrCurves_StaysSmall(int points, int states)
    {
        double[] axis = [.. Enumerable.Range(0, points).Select(i => (double)i)];
        var curves = Enumerable.Range(0, states).Select(state => Curve(Array.ConvertAll(axis, x => Math.Exp(-x / points * (1 + (state / 100.0))))) with { State = state });

        string svg = Render(new SvgRenderer(), Reply(axis, [.. curves]));

        Assert.InRange(svg.Length, 5000, 800_000);
        Assert.InRange(Texts(svg).Length, 10, 45);
    }

    [Fact]
    public void Outline_ManyPoints_KeepsEverySpike()
    {
        double[] x = [.. Enumerable.Range(0, 10_000).Select(i => (double)i)], y = new double[x.Length];
        (y[1234], y[7777]) = (5, -3);

        var kept = Thinning.Outline(new Line("", x, y), i => y[i], new Scale(x, log: false, 8, tight: true), 50);

        Assert.Equal([5, -3], kept.Select(point => point.Y).Where(height => height != 0));
        Assert.InRange(kept.Count, 50, 200);
    }

    [Fact]
    public void Svg_ExtremeNumbers_StillGiveAChartWithTicks()
    {
        double[] sizes = [0, 5e-324, 1e-300, 1e-9, 1, 1 + 1e-15, 1 + 1e-6, 7, 1e15, 1e300, -1e300, -2];
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            int points = random.Next(1, 4);
            CurvesReply reply = Reply(random.GetItems(sizes, points), Curve(random.GetItems(sizes, points)), Curve(random.GetItems(sizes, points)) with { Name = "diffusion" });

            string svg = Render(new SvgRenderer(), reply);

            Assert.DoesNotMatch("NaN|Infinity|xception", svg);
            Assert.True(Texts(svg).Count(text => char.IsDigit(text[^1])) >= 4, svg);
        }
    }

    [Fact]
    public async Task SwaggerUi_Page_LoadsThePluginThatShowsCharts()
    {
        Assert.Contains("window.ChartPlugin", (await host.GetAsync("/swagger/index.html")).Text);
        Assert.Contains("\"plugins\":[\"ChartPlugin\"]", (await host.GetAsync("/swagger/index.js")).Text);
    }

    private static CurveContract Curve(double[] values) => new() { Name = "ruinProbability", Values = values };

    private static CurvesReply Reply(double[] axis, params CurveContract[] curves) =>
        new() { Axis = new AxisContract { Name = "surplus", Values = axis }, Curves = curves, Method = "exact", ToleranceMet = true, Warnings = [] };

    private static string Render(IReplyRenderer renderer, Reply reply)
    {
        var output = new ArrayBufferWriter<byte>();
        renderer.Render(reply, output);
        return Encoding.UTF8.GetString(output.WrittenSpan);
    }

    private static string[] Texts(string svg) => [.. XElement.Parse(svg).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    private static string[][] Cells(string csv)
    {
        using var reader = CsvDataReader.Create(new StringReader(csv), new CsvDataReaderOptions { HasHeaders = false, Delimiter = ',' });
        List<string[]> rows = [];
        while (reader.Read())
        {
            rows.Add([.. Enumerable.Range(0, reader.RowFieldCount).Select(reader.GetString)]);
        }

        return [.. rows];
    }
}
