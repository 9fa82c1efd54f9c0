using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Tests.Batches;

public sealed class BatchAndSweepTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private const string Model = """ "model": { "premiumRate": 2, "claimRate": 1, "claimSize": { "type": "exponential", "rate": 1 } } """;

    [Fact]
    public async Task Batch_FaultyItems_DoNotFailTheOthers()
    {
        string batch = Batch(
            Item("ruin-probability", """ "surplus": [3] """),
            Item("ruin-probability", """ "surplus": [1e999] """),
            Item("nothing", """ "surplus": [3] """),
            """{ "route": "/v1/batch", "request": {} }""",
            """{ "route": 5 }""",
            "null",
            Item("sample-paths", """ "surplus": [3], "horizon": 1 """));

        JsonArray results = (await host.PostAsync("/v1/batch", batch)).Expect(HttpStatusCode.OK).Json["results"].AsArray();

        Assert.Equal([200, 400, 404, 404, 400, 400, 200], results.Select(result => (int)result["status"]));
        Assert.Equal(Ruin(2, 3), (double)results[0]["result"]["curves"][0]["values"][0], 1e-12);
        Assert.NotNull(results[1]["problem"]["errors"]["surplus[0]"]);
    }

    [Fact]
    public async Task Batch_TooManyValuesInAll_IsRefusedAsAWhole()
    {
        string item = Item("ruin-probability", """ "surplusGrid": { "from": 0, "to": 1, "points": 100000 } """);

        Assert.Contains("Limits:ReplyValues", (await host.PostAsync("/v1/batch", Batch([.. Enumerable.Repeat(item, 21)]))).Faults["requests"]);
        Assert.Contains("Limits:BatchItems", (await host.PostAsync("/v1/batch", Batch([.. Enumerable.Repeat("{}", 10_001)]))).Faults["requests"]);
    }

    [Fact]
    public async Task Batch_AsCsv_NeedsCurvesOverTheSamePoints()
    {
        string three = Item("ruin-probability", """ "surplus": [3] """), four = Item("ruin-probability", """ "surplus": [4] """);

        Response joined = await host.PostAsync("/v1/batch", Batch("{}", three), ("Accept", "text/csv"));

        Assert.StartsWith("surplus,ruinProbability request 1,ruinProbability request 1 error,problem\r\n3,0.111565", joined.Text);
        (await host.PostAsync("/v1/batch", Batch(three, four), ("Accept", "text/csv"))).Expect(HttpStatusCode.NotAcceptable);
    }

    [Fact]
    public async Task Sweep_PremiumRate_MatchesTheClosedFormAndListsWhatFailed()
    {
        JsonNode reply = await SweepAsync("ruin-probability", """ "surplus": [0, 5] """, "/model/premiumRate", "1.25, -1, 3, 0.5");
        JsonNode curve = reply["curves"][1];

        Assert.Equal([1.25, -1, 3, 0.5], reply["axis"]["values"].AsArray().Select(value => (double)value));
        Assert.Equal(5, (double)curve["surplus"]);
        Assert.Equal(Ruin(1.25, 5), (double)curve["values"][0], 1e-12);
        Assert.Null(curve["values"][1]);
        Assert.Equal(Ruin(3, 5), (double)curve["values"][2], 1e-12);
        Assert.Equal(1, (double)curve["values"][3]);
        Assert.Equal(1, (int)Assert.Single(reply["failed"].AsArray())["index"]);
        Assert.Contains(reply["warnings"].AsArray(), warning => ((string)warning).StartsWith("At 0.5: Ruin is certain", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Sweep_ADeficit_StaysOneCurve()
    {
        JsonNode reply = await SweepAsync("severity", """ "surplus": [1], "deficits": [1] """, "/deficits/0", "0.5, 2");
        JsonNode curve = Assert.Single(reply["curves"].AsArray(), each => (string)each["name"] == "deficitExceeds");

        Assert.Null(curve["deficit"]);
        Assert.Equal(Ruin(2, 1) * Math.Exp(-2), (double)curve["values"][1], 1e-12);
    }

    [Fact]
    public async Task Sweep_AFieldLeftOut_IsAddedAndEveryValueSharesTheSeed()
    {
        JsonNode reply = await SweepAsync("ruin-probability", """ "surplus": [1], "method": "simulation", "simulation": { "paths": 500 } """, "/horizon", "2, 2, 0.01");
        JsonNode values = reply["curves"][0]["values"];

        Assert.Equal((double)values[0], (double)values[1]);
        Assert.True((double)values[2] < (double)values[0]);
    }

    [Fact]
    public async Task Sweep_CapitalAndLundberg_MatchTheClosedForms()
    {
        JsonNode capital = await SweepAsync("capital", """ "targets": [0.01] """, "/model/premiumRate", "2, 4");
        JsonNode lundberg = await SweepAsync("lundberg", """ "byState": false """, "/model/premiumRate", "0.5, 4");

        Assert.Equal(0.01, (double)capital["curves"][0]["target"]);
        Assert.Equal(Math.Log(25) / 0.75, (double)capital["curves"][0]["values"][1], 1e-5);
        Assert.Null(lundberg["curves"][0]["values"][0]);
        Assert.Equal(0.75, (double)lundberg["curves"][0]["values"][1], 1e-12);
    }

    [Theory]
    [InlineData("ruin-probability", "model/premiumRate", "1", "pointer")]
    [InlineData("ruin-probability", "", "1", "pointer")]
    [InlineData("ruin-probability", "/surplus", "1", "pointer")]
    [InlineData("ruin-probability", "/surplus/1", "1", "pointer")]
    [InlineData("ruin-probability", "/reinsurance/retention", "1", "pointer")]
    [InlineData("ruin-probability", "/model/claimSize/type", "1", "pointer")]
    [InlineData("ruin-probability", "/model/premium", "1, 2", "request.model.premium")]
    [InlineData("ruin-probability", "/horizon", "", "values")]
    [InlineData("sample-paths", "/horizon", "1", "route")]
    public async Task Sweep_FaultyRequest_NamesTheField(string question, string path, string values, string field) =>
        Assert.Equal([field], (await host.PostAsync("/v1/sweep", Sweep(question, """ "surplus": [1] """, path, values))).Faults.Keys);

    [Fact]
    public async Task Sweep_TooManyValuesInAll_IsRefused()
    {
        string sweep = Sweep("ruin-probability", """ "surplusGrid": { "from": 0, "to": 1, "points": 1000 } """, "/model/premiumRate", string.Join(',', Enumerable.Range(2, 2001)));

        Assert.Contains("Limits:ReplyValues", (await host.PostAsync("/v1/sweep", sweep)).Faults["values"]);
    }

    [Fact]
    public async Task ReadReply_AsAJobStoresIt_GivesTheSameReply()
    {
        (string Route, string Body)[] requests =
        [
            ("/v1/batch", Batch(Item("ruin-probability", """ "surplus": [3] """), Item("lundberg", """ "byState": false """), Item("sample-paths", """ "surplus": [3], "horizon": 1 """), "{}")),
            ("/v1/sweep", Sweep("ruin-probability", """ "surplus": [1] """, "/model/premiumRate", "2, -1")),
            ("/v1/claims/fit?empirical=true", await File.ReadAllTextAsync("Walkthrough/claims.csv")),
        ];
        foreach (var (route, body) in requests)
        {
            string json = (await host.PostAsync(route, body)).Expect(HttpStatusCode.OK).Text;
            Reply stored = host.Services.GetRequiredService<Catalogue>().ReadReply(route, Encoding.UTF8.GetBytes(json));

            Assert.Equal(Flattened(JsonNode.Parse(json)), Flattened(JsonNode.Parse(ReplyJson.ToUtf8(stored))));
        }
    }

    // Exponential claims with mean 1, at rate 1.
    private static double Ruin(double premium, double surplus) => Math.Exp(-(1 - (1 / premium)) * surplus) / premium;

    private static string Flattened(JsonNode node) => node switch
    {
        JsonObject fields => string.Join(' ', fields.Select(field => $"{field.Key} {Flattened(field.Value)}")),
        JsonArray entries => string.Join(' ', entries.Select(Flattened)),
        JsonValue value when value.TryGetValue(out double number) => $"{number:R}",
        _ => $"{node}",
    };

    private static string Item(string question, string fields, string more = "") => $$"""{ "route": "/v1/cramer-lundberg/{{question}}", "request": { {{Model}}, {{fields}} } {{more}} }""";

    private static string Batch(params string[] items) => $$"""{ "requests": [{{string.Join(',', items)}}] }""";

    private static string Sweep(string question, string fields, string pointer, string values) => Item(question, fields, $""", "pointer": "{pointer}", "values": [{values}]""");

    private async Task<JsonNode> SweepAsync(string question, string fields, string pointer, string values) =>
        (await host.PostAsync("/v1/sweep", Sweep(question, fields, pointer, values))).Expect(HttpStatusCode.OK).Json;
}
