using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RuinService.Api.Tests;

/// <summary>Runs the requests of docs/walkthrough.md, and holds the figures on that page against the replies and against their sources.</summary>
public sealed class WalkthroughTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private static readonly string Page = File.ReadAllText("Walkthrough/walkthrough.md");

    [Fact]
    public async Task Commands_AsPrinted_AreAnswered()
    {
        var commands = Regex.Matches(Page, @"curl --data-binary @(\S+) (?:-H 'Accept: (\S+)' )?localhost:5080(\S+)");

        Assert.Equal(Regex.Count(Page, "curl "), commands.Count);
        Assert.NotEmpty(commands);
        foreach (Match command in commands)
        {
            string format = command.Groups[2].Success ? command.Groups[2].Value : "application/json";
            Response response = await host.PostAsync(command.Groups[3].Value, Request(command.Groups[1].Value), ("Accept", format));

            Assert.Equal(format, response.Expect(HttpStatusCode.OK).MediaType);
        }
    }

    [Fact]
    public async Task Paths_RuinLevel_IsWhereInterestTakesThePremium()
    {
        JsonNode reply = await AskAsync("/v1/borrow-invest/sample-paths", Request("paths.json"));

        Assert.Equal(50, reply["paths"].AsArray().Count);
        Assert.Equal(-12 / 0.095, (double)reply["ruinLevel"], 1e-10);
        Assert.Contains($"ruined at {Figure((double)reply["ruinLevel"])},", Page);
    }

    [Fact]
    public async Task LiquidReserve_Table_MatchesSchmidlisClosedForm()
    {
        JsonNode reply = await AskAsync("/v1/sweep", Request("liquid-reserve.json"));

        // The closed form for exponential claims, integrated with mpmath.
        foreach (var (reserve, expected) in new[] { (0, 2.506715682e-5), (50, 0.07416333515), (100, 0.1801542607), (300, 0.2174240083) })
        {
            Assert.Equal(expected, At(reply, reserve), 1e-6 * expected);
            AssertRow(reserve, expected);
        }

        Assert.Contains($"has {Figure(8 / 8.2 * Math.Exp(-(1 - (8 / 8.2)) * 50))}.", Page);
    }

    [Fact]
    public async Task AbsoluteRuin_Table_MatchesTheTalk()
    {
        JsonNode[] columns = [.. (await AskAsync("/v1/batch", Request("absolute-ruin.json")))["results"].AsArray().Select(item => item["result"])];

        foreach (double surplus in Numbers(columns[0]["axis"]))
        {
            AssertRow([surplus, .. columns.Select(column => At(column, surplus))]);
        }

        // The talk's digits, which are cut off after four places.
        Assert.Equal([1150, 3934, 9835, 9681], columns.Select(column => (int)(1e4 * At(column, -10))));
        Assert.Equal([13, 126, 4238, 4579], columns.Select(column => (int)(1e4 * At(column, 0))));
    }

    [Fact]
    public async Task CatBond_Capital_IsAsQuotedAndMeetsItsTargetInASimulation()
    {
        double without = At(await AskAsync("/v1/cat-bond/capital", Request("no-bond.json")), 0.005);
        JsonNode sweep = await AskAsync("/v1/sweep", Request("cat-bond.json"));

        Assert.Contains($"capital of {Figure(without)}.", Page);
        foreach (double price in new[] { 3, 4, 4.75, 5 })
        {
            double capital = At(sweep, 18 - price);
            AssertRow(price, capital, without - capital, 0.06 * (without - capital), price - 3);
        }

        JsonNode model = Request("cat-bond.json")["request"]["model"].DeepClone();
        model["states"][0]["premiumRate"] = 14;
        var check = new JsonObject { ["model"] = model, ["surplus"] = new JsonArray(At(sweep, 14)), ["method"] = "simulation", ["simulation"] = new JsonObject { ["paths"] = 5000, ["seed"] = 1 } };
        JsonNode simulated = (await AskAsync("/v1/cat-bond/ruin-probability", check))["curves"][0];
        Assert.InRange((double)simulated["errors"][0], 0, 5e-4);
        Assert.Equal(0.005, (double)simulated["values"][0], 2 * (double)simulated["errors"][0]);
    }

    private static JsonNode Request(string file) => JsonNode.Parse(File.ReadAllText($"Walkthrough/{file}"));

    private static double[] Numbers(JsonNode owner) => [.. owner["values"].AsArray().Select(value => (double)value)];

    private static double At(JsonNode reply, double point) => Numbers(reply["curves"][0])[Array.IndexOf(Numbers(reply["axis"]), point)];

    private static string Figure(double value) => value.ToString(value is > 0 and < 1e-4 ? "0.###e0" : "G4", CultureInfo.InvariantCulture);

    private static void AssertRow(params double[] cells) => Assert.Contains($"| {string.Join(" | ", cells.Select(Figure))} |", Page);

    private async Task<JsonNode> AskAsync(string route, JsonNode request) => (await host.PostAsync(route, request)).Expect(HttpStatusCode.OK).Json;
}
