using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using static RuinService.Api.Tests.Service.Requests;

namespace RuinService.Api.Tests.Service;

public sealed class QuestionTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    public static TheoryData<int> LawNumbers => [.. Enumerable.Range(0, Requests.Laws.Length)];

    // In the classical model ψ(0) = λμ/c whatever the law.
    [Theory]
    [MemberData(nameof(LawNumbers))]
    public async Task Post_EachLaw_ReachesTheSolverWithItsMean(int law) =>
        Assert.Equal(Requests.Laws[law].Mean / 1.5, (await Answer(Classical, WithLaw(Requests.Laws[law].Json)))["curves"][0]["values"].Numbers()[0], 1e-6);

    [Fact]
    public async Task Post_Grid_HasBothEndsAndRoundSteps()
    {
        JsonNode reply = await Answer(Classical, With("\"surplusGrid\":{\"from\":0,\"to\":1,\"points\":1.1e1},\"horizon\":null"));

        double[] surplus = reply["axis"]["values"].Numbers();
        Assert.Equal([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1], surplus);
        Assert.Equal(surplus.Select(u => Math.Exp(-u / 3) / 1.5), reply["curves"][0]["values"].Numbers(), (x, y) => Math.Abs(x - y) < 1e-12);
        Assert.Null(reply["simulation"]);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("application/x-www-form-urlencoded")]
    [InlineData("Application/JSON; charset=utf-8")]
    public async Task Post_JsonUnderALooseContentType_IsAnswered(string? contentType)
    {
        var content = new ByteArrayContent(Encoding.UTF8.GetBytes(Valid));
        content.Headers.TryAddWithoutValidation("Content-Type", contentType);

        Response reply = (await host.SendAsync(HttpMethod.Post, Classical, content)).Expect(HttpStatusCode.OK);

        Assert.Equal(Encoding.UTF8.GetByteCount(reply.Text), reply.Message.Content.Headers.ContentLength);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public async Task Post_WithAByteOrderMark_IsAnswered(string encoding) =>
        (await host.SendAsync(HttpMethod.Post, Classical, new ByteArrayContent(Encoding.GetEncoding(encoding).GetBytes($"\uFEFF{Valid}")))).Expect(HttpStatusCode.OK);

    [Theory]
    [InlineData("text/html,application/xhtml+xml,*/*;q=0.8", HttpStatusCode.OK)]
    [InlineData("application/json, text/plain, */*", HttpStatusCode.OK)]
    [InlineData("application/*", HttpStatusCode.OK)]
    [InlineData("application/xml", HttpStatusCode.NotAcceptable)]
    [InlineData("application/json;q=0, application/*", HttpStatusCode.NotAcceptable)]
    public async Task Post_Accept_GetsJsonOr406(string accept, HttpStatusCode status) =>
        Assert.EndsWith("json", (await host.PostAsync(Classical, Valid, ("Accept", accept))).Expect(status).MediaType, StringComparison.Ordinal);

    [Theory]
    [InlineData("1000000", "hit")]
    [InlineData("0", "miss")]
    public async Task Post_SecondQuestionOnAModel_HitsACacheThatHasRoom(string cacheBytes, string second)
    {
        await using var fresh = new ServiceHost { Settings = { ["Cache:Bytes"] = cacheBytes } };

        Assert.Equal("miss", (await fresh.PostAsync(Classical, Valid)).Header("X-Cache"));

        // The same model, spelt differently.
        string other = """{"deficits":[1],"surplus":[7],"model":{"claimSize":{"mean":1,"type":"exponential"},"claimRate":1.0,"premiumRate":15e-1}}""";
        Assert.Equal(second, (await fresh.PostAsync("/v1/cramer-lundberg/severity", other)).Expect(HttpStatusCode.OK).Header("X-Cache"));
    }

    [Fact]
    public async Task Post_ByState_NamesEachStateOnlyWhenAsked()
    {
        const string Route = "/v1/markov-modulated/ruin-probability";
        JsonNode request = (await ApiDocument.Published).Example(Route);
        JsonArray byState = (await Answer(Route, request.ToJsonString()))["curves"].AsArray();
        request["byState"] = false;

        Assert.Equal([(null, null), (0, "calm"), (1, "storm")], byState.Select(curve => ((int?)curve["state"], (string)curve["stateName"])));
        Assert.Single((await Answer(Route, request.ToJsonString()))["curves"].AsArray());
    }

    // For exponential claims of mean 1, κ(α) = λα/(1 − α) − cα below 1, and it is infinite from there on.
    [Fact]
    public async Task Lundberg_KappaGrid_IsACurveOverAlpha()
    {
        JsonNode kappa = (await Answer("/v1/cramer-lundberg/lundberg", With("\"kappaGrid\":{\"from\":0,\"to\":1,\"points\":3}")))["kappa"];

        Assert.Equal("alpha", (string)kappa["axis"]["name"]);
        Assert.Equal([0, 0.5, 1], kappa["axis"]["values"].Numbers());
        Assert.Equal(0.25, (double)kappa["values"][1], 1e-12);
        Assert.Null(kappa["values"][2]);
    }

    [Fact]
    public async Task Lundberg_HeavyTail_WritesItsNulls()
    {
        JsonObject reply = (await Answer("/v1/cramer-lundberg/lundberg", """{"model":{"premiumRate":2,"claimRate":1,"claimSize":{"type":"pareto","shape":3,"scale":2}}}""")).AsObject();

        Assert.All(["adjustmentCoefficient", "cramerConstant"], name => Assert.True(reply.TryGetPropertyValue(name, out JsonNode value) && value is null));
        Assert.NotEmpty(reply["warnings"].AsArray());
    }

    [Fact]
    public async Task Simulation_WithTheSeedItReported_Repeats()
    {
        JsonNode first = await Answer(Classical, With("\"surplus\":[2],\"method\":\"simulation\",\"simulation\":{\"paths\":2e3}"));
        JsonNode second = await Answer(Classical, With($"\"surplus\":[2],\"method\":\"simulation\",\"simulation\":{first["simulation"].ToJsonString()}"));

        Assert.Equal(2000, (int)first["simulation"]["paths"]);
        Assert.True(JsonNode.DeepEquals(first, second));
    }

    [Fact]
    public async Task SamplePaths_WithNoCount_GivesTwenty() =>
        Assert.Equal(20, (await Answer("/v1/cramer-lundberg/sample-paths", With("\"surplus\":[2],\"horizon\":3")))["paths"].AsArray().Count);

    private async Task<JsonNode> Answer(string route, string body) => (await host.PostAsync(route, body)).Expect(HttpStatusCode.OK).Json;
}
