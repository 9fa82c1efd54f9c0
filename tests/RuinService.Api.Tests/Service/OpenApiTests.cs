using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.Replies;

namespace RuinService.Api.Tests.Service;

public sealed class OpenApiTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    public static TheoryData<string> Routes => [.. Requests.Routes];

    public static TheoryData<string> Families => [.. Family.All.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task Example_Posted_IsAnsweredAsDocumentedAndReadsBack(string route)
    {
        ApiDocument document = await ApiDocument.Published;
        JsonNode example = document.Example(route);

        Response reply = (await host.PostAsync(route, example)).Expect(HttpStatusCode.OK);

        Assert.Equal(route.Split('/')[2], (string)document.Post(route)["tags"][0]);
        Assert.True(document.AllowsRequest(route, example));
        Assert.True(document.AllowsReply(route, reply));
        Assert.True((bool?)reply.Json["toleranceMet"] ?? true);
        Reply readBack = host.Services.GetRequiredService<Catalogue>().ReadReply(route, Encoding.UTF8.GetBytes(reply.Text));
        Assert.True(JsonNode.DeepEquals(reply.Json, JsonNode.Parse(ReplyJson.ToUtf8(readBack))));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public async Task ExampleFile_OfAFamily_IsItsExampleAndStandsOnTheModelsPage(string family)
    {
        string route = $"/v1/{family}/ruin-probability", text = await File.ReadAllTextAsync(DocsFile($"{family}.json"));

        (await host.PostAsync(route, text)).Expect(HttpStatusCode.OK);

        Assert.True(JsonNode.DeepEquals((await ApiDocument.Published).Example(route), JsonNode.Parse(text)));
        Assert.Contains(text, await File.ReadAllTextAsync(DocsFile("models.md")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Document_Distribution_IsAOneOfWhoseVariantsNameThemselves()
    {
        ApiDocument document = await ApiDocument.Published;
        JsonNode distribution = document.Schemas["Distribution"];
        JsonObject mapping = distribution["discriminator"]["mapping"].AsObject();

        Assert.Equal("type", (string)distribution["discriminator"]["propertyName"]);
        Assert.Equal(Requests.Laws.Select(law => (string)JsonNode.Parse(law.Json)["type"]), mapping.Select(variant => variant.Key));
        Assert.Equal(mapping.Select(variant => (string)variant.Value), distribution["oneOf"].AsArray().Select(variant => (string)variant["$ref"]));
        Assert.All(mapping, variant => Assert.Equal(variant.Key, (string)document.Schemas[((string)variant.Value).Split('/')[^1]]["properties"]["type"]["enum"][0]));
        Assert.All(Requests.Laws, law => Assert.True(document.AllowsRequest(Requests.Classical, JsonNode.Parse(Requests.WithLaw(law.Json)))));
    }

    [Fact]
    public async Task Document_EveryField_HasADescription()
    {
        string[] bare =
        [
            .. from schema in (await ApiDocument.Published).Schemas
               from property in schema.Value["properties"]?.AsObject() ?? []
               where string.IsNullOrWhiteSpace((string)property.Value["description"])
               select $"{schema.Key}.{property.Key}",
        ];

        Assert.Empty(bare);
    }

    [Theory]
    [InlineData("""{"type":"exponential","rate":0}""")]
    [InlineData("""{"type":"erlang","shape":1.5,"rate":1}""")]
    [InlineData("""{"type":"pareto","shape":2,"min":1}""")]
    [InlineData("""{"type":"hypoexponential","rates":null}""")]
    [InlineData("""{"rate":1}""")]
    [InlineData("null")]
    public async Task Document_FaultyLaw_IsRejectedAsTheServiceRejectsIt(string law)
    {
        (await host.PostAsync(Requests.Classical, Requests.WithLaw(law))).Expect(HttpStatusCode.BadRequest);

        Assert.False((await ApiDocument.Published).AllowsRequest(Requests.Classical, JsonNode.Parse(Requests.WithLaw(law))));
    }

    [Fact]
    public async Task Document_NullLawWhereNoClaimComes_IsAllowedAsTheServiceAllowsIt()
    {
        const string Route = "/v1/multi-layer/ruin-probability";
        JsonNode request = JsonNode.Parse($$"""
            { "model": { "ruin": "ordinary", "layers": [{ "premiumRate": 1.5 }], "arrivals": { "type": "markov", "d0": [[-2, 1], [1, -2]], "d1": [[1, 0], [0, 1]] },
                         "claimSizes": [[{{Requests.Exponential}}, null], [null, {{Requests.Exponential}}]] }, "surplus": [0] }
            """);

        Response reply = (await host.PostAsync(Route, request)).Expect(HttpStatusCode.OK);

        // Both states are the classical model, where ψ(0) = λμ/c.
        Assert.Equal(1 / 1.5, (double)reply.Json["curves"][0]["values"][0], 1e-6);
        Assert.True((await ApiDocument.Published).AllowsRequest(Route, request));
    }

    [Fact]
    public async Task Root_Get_LeadsToSwaggerUi()
    {
        Assert.Equal("/swagger", (await host.GetAsync("/")).Expect(HttpStatusCode.Redirect).Header("Location"));
        Assert.Contains("swagger-ui", (await host.GetAsync("/swagger/index.html")).Expect(HttpStatusCode.OK).Text, StringComparison.Ordinal);
    }

    private static string DocsFile(string name) => Path.Combine(AppContext.BaseDirectory, "Docs", name);
}
