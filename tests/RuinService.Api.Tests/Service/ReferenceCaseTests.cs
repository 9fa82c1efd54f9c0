using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace RuinService.Api.Tests.Service;

/// <summary>Posts each case of tests/Cases, whose values come from papers and from separate solvers.</summary>
public sealed class ReferenceCaseTests(ServiceHost host) : IClassFixture<ServiceHost>
{
    private static readonly string[] CurveKeys = ["name", "state", "deficit", "claimClass"];

    private static readonly Dictionary<string, JsonNode> Cases = (
        from file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Cases"), "*.json")
        from sample in JsonNode.Parse(File.ReadAllText(file)).AsArray()
        select KeyValuePair.Create($"{Path.GetFileNameWithoutExtension(file)}: {sample["name"]}", sample)).ToDictionary();

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Post_ReferenceCase_MatchesItsAnswerAndTheDocument(string name)
    {
        JsonNode sample = Cases[name];
        string route = (string)sample["route"];
        ApiDocument document = await ApiDocument.Published;

        Response reply = (await host.PostAsync(route, sample["request"])).Expect((HttpStatusCode)((int?)sample["status"] ?? 200));

        Assert.True(document.AllowsReply(route, reply), "The reply does not fit the OpenAPI document.");
        if (sample["status"] is not null)
        {
            Assert.Contains((string)sample["mentions"], reply.Text, StringComparison.OrdinalIgnoreCase);
            return;
        }

        Assert.True(document.AllowsRequest(route, sample["request"]), "The request does not fit the OpenAPI document.");
        Assert.NotEmpty(sample["expect"].AsArray());
        foreach (JsonNode expected in sample["expect"].AsArray())
        {
            (expected["field"] is null ? (Action<JsonNode, JsonNode, JsonNode>)JudgeCurve : JudgeField)(sample, expected, reply.Json);
        }
    }

    private static void JudgeField(JsonNode sample, JsonNode expected, JsonNode reply)
    {
        JsonNode found = ((string)expected["field"]).Split('/').Skip(1)
            .Aggregate(reply, (node, step) => node is JsonArray list ? list[int.Parse(step, CultureInfo.InvariantCulture)] : node?[step]);
        if (found?.GetValueKind() is System.Text.Json.JsonValueKind.Number && (double?)expected["value"] is double value)
        {
            Assert.Equal(value, (double)found, (double)sample["relative"] * Math.Abs(value));
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(expected["value"], found), $"{expected["field"]} is {found}, not {expected["value"]}.");
        }
    }

    // A value lies within the case's tolerance. Its stated error does too, and covers the true error; a fifth is left for the reference's own.
    private static void JudgeCurve(JsonNode sample, JsonNode expected, JsonNode reply)
    {
        JsonNode key = expected["curve"];
        JsonNode curve = Assert.Single(reply["curves"].AsArray(), curve => CurveKeys.All(name => JsonNode.DeepEquals(curve[name], key[name])));
        double[] references = expected["values"].Numbers(), values = curve["values"].Numbers();
        double[] errors = ((string)sample["route"]).EndsWith("/approximations", StringComparison.Ordinal) ? null : curve["errors"].Numbers();
        Assert.Equal(references.Length, values.Length);
        Assert.Equal(references.Length, errors?.Length ?? references.Length);
        for (int i = 0; i < references.Length; i++)
        {
            double allowed = ((double)sample["relative"] * Math.Abs(references[i])) + (double)sample["absolute"], off = Math.Abs(values[i] - references[i]);
            string place = $"{key.ToJsonString()}[{i}]";
            Assert.True(off <= allowed, $"{place} is {values[i]}, not {references[i]}.");
            Assert.True(errors is null || (errors[i] >= 0 && errors[i] <= 1.01 * allowed), $"{place} states an error of {errors?[i]}; {allowed} was asked for.");
            Assert.True(errors is null || off <= (3 * errors[i]) + (allowed / 5), $"{place} states an error of {errors?[i]} but is off by {off}.");
        }
    }
}
