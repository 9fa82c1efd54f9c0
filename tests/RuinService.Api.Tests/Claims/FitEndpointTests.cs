using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace RuinService.Api.Tests.Claims;

public sealed class FitEndpointTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private const string Route = "/v1/claims/fit";

    private static readonly byte[] Example = File.ReadAllBytes("Walkthrough/claims.csv");
    private static readonly JsonObject Expected = JsonNode.Parse(File.ReadAllText("AsSaved/expected.json")).AsObject();

    public static TheoryData<string> SavedFiles => [.. Expected.Select(file => file.Key)];

    [Theory]
    [MemberData(nameof(SavedFiles))]
    public async Task Post_SavedFile_GivesWhatACleanFileGives(string name)
    {
        JsonNode saved = await FitAsync(await File.ReadAllBytesAsync($"AsSaved/{name}"), $"?empirical=true&{Expected[name]["query"]}");
        JsonNode clean = await FitAsync(Encoding.UTF8.GetBytes(string.Join('\n', saved["empirical"]["values"].AsArray())));

        Assert.Equal((int)Expected[name]["count"], (int)saved["count"]);
        Assert.Equal(1, (double)saved["mean"] / (double)Expected[name]["mean"], 1e-12);
        Assert.Equal(clean["fits"].AsArray().Select(fit => (double)fit["aic"]), saved["fits"].AsArray().Select(fit => (double)fit["aic"]));
    }

    [Fact]
    public async Task Post_ExampleFile_RecoversTheLawAndRateItWasDrawnFrom()
    {
        JsonNode reply = await FitAsync(Example), best = reply["fits"][0]["distribution"];

        // Three standard errors at 400 claims.
        Assert.Equal("lognormal", (string)best["type"]);
        Assert.Equal(9, (double)best["meanlog"], 0.17);
        Assert.Equal(1.1, (double)best["sdlog"], 0.12);
        Assert.Equal(422 / ((new DateOnly(2024, 12, 31).DayNumber - new DateOnly(2020, 1, 2).DayNumber) / 365.25), (double)reply["claimRate"], 1e-9);
    }

    [Fact]
    public async Task Post_Threshold_GivesEachFitTheRateOfAllItsClaims()
    {
        JsonNode reply = await FitAsync("Loss\n0.5\n2\n4\n8\n16"u8.ToArray(), "?threshold=1&years=2");
        JsonNode exponential = reply["fits"].AsArray().Single(fit => (string)fit["distribution"]["type"] == "exponential");

        Assert.Equal(2, (double)reply["claimRate"]);
        Assert.Equal(2 * Math.Exp(1 / 6.5), (double)exponential["claimRate"], 1e-12);
        Assert.Equal("below the threshold", (string)reply["leftOut"][0]["reason"]);
    }

    [Fact]
    public async Task Post_EachFittedLaw_CanBePastedIntoAModel()
    {
        JsonNode reply = await FitAsync(Example, "?empirical=true");
        var laws = reply["fits"].AsArray().Where(fit => fit["mean"] is not null).Select(fit => (fit["distribution"], (double)fit["mean"])).Append((reply["empirical"], (double)reply["mean"]));

        Assert.Equal(7, laws.Count());
        foreach (var (law, mean) in laws)
        {
            var model = new JsonObject { ["premiumRate"] = 2 * mean, ["claimRate"] = 1, ["claimSize"] = law.DeepClone() };
            Response ruin = await host.PostAsync("/v1/cramer-lundberg/ruin-probability", new JsonObject { ["model"] = model, ["surplus"] = new JsonArray(0) });

            // ψ(0) = λμ/c for every law.
            Assert.Equal(0.5, (double)ruin.Expect(HttpStatusCode.OK).Json["curves"][0]["values"][0], 1e-6);
        }
    }

    [Fact]
    public async Task Post_Upload_TakesTheFileAndOptionsFromTheForm()
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent("Gross & net"), "column" },
            { new ByteArrayContent(Workbooks.Of(("A", [["Paid", "Gross & net"], [1, 5], [3, 9]]))), "file", "claims.xlsx" },
        };

        JsonNode reply = (await host.SendAsync(HttpMethod.Post, $"{Route}?years=4", form)).Expect(HttpStatusCode.OK).Json;

        Assert.Equal((7, 0.5), ((double)reply["mean"], (double)reply["claimRate"]));
    }

    [Fact]
    public async Task Post_Accept_GivesTheRankingAsCsvAndTheTailsAsSvg()
    {
        Response csv = await SendAsync(Example, "", ("Accept", "text/csv")), svg = await SendAsync(Example, "", ("Accept", "image/svg+xml"));
        string[] texts = [.. XElement.Parse(svg.Text).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

        Assert.Equal(["type", "lognormal"], csv.Text.Split("\r\n").Take(2).Select(line => line.Split(',')[0]));
        Assert.Subset(texts.ToHashSet(), new HashSet<string> { "lognormal, best", "The 422 claims", "Claim size (log scale)", "Share of claims this large (log scale)" });
    }

    [Theory]
    [InlineData("1\n2\n5", "?colum=1&threshold=-1&decimal=dot", "colum decimal threshold")]
    [InlineData("1\n2\n5", "?threshold=1e999&years=0", "threshold years")]
    [InlineData("1\n2\n5", "?threshold=4", "threshold")]
    [InlineData("1\n2\n5", "?column=Paid", "column")]
    [InlineData("1\n2\n5", "?encoding=none", "encoding")]
    [InlineData("5\n5\n5", "", "file")]
    [InlineData("PK\u0003\u0004 broken", "", "file")]
    public async Task Post_FaultyFileOrOption_NamesIt(string file, string query, string fields) =>
        Assert.Equal(fields.Split(' '), (await SendAsync(Encoding.UTF8.GetBytes(file), query)).Faults.Keys.Order());

    [Fact]
    public async Task Post_BrokenForm_IsRefused()
    {
        using var content = new StringContent("--b\r\nContent-Disposition: form-data; name=file\r\n\r\n1\n2");
        content.Headers.ContentType = new("multipart/form-data") { Parameters = { new("boundary", "b") } };

        Assert.Contains("multipart", (await host.SendAsync(HttpMethod.Post, Route, content)).Faults["file"]);
    }

    [Fact]
    public async Task Post_SmallArchiveOfAHugeFile_IsTooLarge() =>
        (await SendAsync(Workbooks.Zip(("xl/sharedStrings.xml", new string(' ', 34_000_000))), "")).Expect(HttpStatusCode.RequestEntityTooLarge);

    private async Task<JsonNode> FitAsync(byte[] file, string query = "") => (await SendAsync(file, query)).Expect(HttpStatusCode.OK).Json;

    // With the content type that curl sends when told nothing.
    private Task<Response> SendAsync(byte[] file, string query, params (string, string)[] headers) =>
        host.SendAsync(HttpMethod.Post, Route + query, new ByteArrayContent(file) { Headers = { ContentType = new("application/x-www-form-urlencoded") } }, headers);
}
