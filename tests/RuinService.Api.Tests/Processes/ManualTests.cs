using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RuinService.Api.Tests.Processes;

/// <summary>Runs the manual's commands as they are printed, in a shell, against a real process.</summary>
public sealed partial class ManualTests
{
    private static IEnumerable<string> Pages => Directory.GetFiles(Checkout.Path("docs"), "*.md").Prepend(Checkout.Path("README.md"));

    [UnixFact]
    public async Task CurlCommands_OnEveryPage_SucceedAndGiveWhatIsShown()
    {
        using var scratch = new ScratchDirectory();
        Directory.CreateDirectory(scratch.Path);
        await Command.RunAsync("cp", "-r", Checkout.Path("docs"), scratch.Path);
        using ServiceProcess service = await ServiceProcess.StartAsync($"Jobs__DataDirectory={scratch.Path}/jobs", "WarmUp__Enabled=false", "Queue__Deadline=00:10:00");
        string output = Path.Combine(scratch.Path, "output");
        List<JsonNode> readme = [];
        foreach (string page in Pages)
        {
            foreach (Match block in ShellBlock().Matches(await File.ReadAllTextAsync(page)).Where(block => block.Groups["commands"].Value.Contains("curl ", StringComparison.Ordinal)))
            {
                string directory = page.EndsWith("walkthrough.md", StringComparison.Ordinal) ? $"{scratch.Path}/docs/walkthrough" : scratch.Path;
                string commands = DefaultAddress().Replace(block.Groups["commands"].Value, service.Client.BaseAddress.Authority);
                await Command.RunAsync("sh", "-ec", $"curl() {{ command curl --noproxy '*' -sS --fail \"$@\"; }}; cd '{directory}'; exec >'{output}'\n{commands}");
                string said = await File.ReadAllTextAsync(output);
                if (block.Groups["shown"].Success)
                {
                    AssertAlike(JsonNode.Parse(block.Groups["shown"].Value), JsonNode.Parse(said));
                }

                readme.AddRange(page.EndsWith("README.md", StringComparison.Ordinal) && said.Length > 0 ? [JsonNode.Parse(said)] : Array.Empty<JsonNode>());
            }
        }

        using var request = new StringContent(await File.ReadAllTextAsync(Checkout.Path("docs/examples/retention-sweep.json")));
        JsonNode sweep = JsonNode.Parse(await (await service.Client.PostAsync("/v1/sweep", request)).Content.ReadAsStringAsync()), best = readme[1]["fits"][0];
        string prose = await File.ReadAllTextAsync(Checkout.Path("README.md"));
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $"`meanlog` {(double)best["distribution"]["meanlog"]:F3} and `sdlog` {(double)best["distribution"]["sdlog"]:F3}, at a `claimRate` of {(double)best["claimRate"]:F2}"), prose);
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $"The answer is {(double)readme[2]["curves"][0]["values"][0]:N0}."), prose);
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $"cuts the capital to {sweep["curves"][0]["values"].AsArray().Min(value => (double)value):N0}."), prose);
    }

    [Fact]
    public void Links_OnEveryPage_LeadToFiles()
    {
        string[] targets = [.. Pages.SelectMany(page => LocalLink().Matches(File.ReadAllText(page)).Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)))];

        Assert.NotEmpty(targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
    }

    // The last digit may differ from one processor to another.
    private static void AssertAlike(JsonNode shown, JsonNode given)
    {
        double[] Numbers(JsonNode node) => [.. Number().Matches(node.ToJsonString()).Select(number => double.Parse(number.Value, CultureInfo.InvariantCulture))];

        Assert.Equal(Number().Replace(shown.ToJsonString(), "#"), Number().Replace(given.ToJsonString(), "#"));
        Assert.All(Numbers(shown).Zip(Numbers(given)), pair => Assert.Equal(pair.First, pair.Second, 1e-15));
    }

    [GeneratedRegex(@"```sh\n(?<commands>[^`]*)```(\s*```json\n(?<shown>[^`]*)```)?")]
    private static partial Regex ShellBlock();

    [GeneratedRegex(@"(localhost|127\.0\.0\.1):5080")]
    private static partial Regex DefaultAddress();

    [GeneratedRegex(@"\]\((?!https?:|#)([^)#]+)")]
    private static partial Regex LocalLink();

    [GeneratedRegex(@"-?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();
}
