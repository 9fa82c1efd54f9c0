using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Tests.Service;

/// <summary>Seeded changes to each route's example. Whatever they do to it, the reply is an answer or a refusal that was meant.</summary>
/// <remarks>MUTATION_ROUNDS, MUTATION_SEED and MUTATION_DEADLINE (ms) in the environment make a longer or another search.</remarks>
public sealed class MutationTests(MutationTests.ImpatientHost service) : IClassFixture<MutationTests.ImpatientHost>
{
    private static readonly int Rounds = Setting("MUTATION_ROUNDS", 25), Seed = Setting("MUTATION_SEED", 0);

    private static readonly string[] Probabilities = ["ruinProbability", "ruinByClaim", "ruinByOscillation", "deficitExceeds", "deficitWithin"];
    private static readonly string[] Numbers = ["0", "-1", "0.5", "3", "1e-9", "1e9", "1e-140", "1e140", "5e-324", "1.7e308", "-1.7e308", "2147483648", "0.999999"];
    private static readonly string[] Strangers = ["null", "true", "\"\"", "\"1\"", "[]", "[[]]", "[null]", "{}", "{\"type\":null}", "1e999", "-1e999"];

    private static readonly (string Name, string Value)[] Options =
    [
        ("horizon", "2"),
        ("tolerance", "0.01"),
        ("absoluteTolerance", "0"),
        ("byState", "false"),
        ("method", "\"inversion\""),
        ("method", "\"simulation\""),
        ("reinsurance", """{"type":"quota-share","retention":0.8,"loading":0.2}"""),
        ("reinsurance", """{"type":"excess-of-loss","retention":3,"loading":0.2}"""),
    ];

    public static TheoryData<string> Routes => [.. Requests.Routes];

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task Post_MutatedExample_IsAnsweredOrRefusedOnPurpose(string route)
    {
        ApiDocument document = await ApiDocument.Published;
        var random = new Random(route.Aggregate(Seed, (hash, letter) => unchecked((31 * hash) + letter)));
        List<string> failures = [];
        for (int round = 0; round < Rounds; round++)
        {
            JsonNode request = document.Example(route);
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                Mutate(request.AsObject(), random);
            }

            // Keeps a simulation short.
            request["simulation"] ??= new JsonObject { ["paths"] = 200, ["seed"] = 1 };
            byte[] body = Encoding.UTF8.GetBytes(request.ToJsonString());
            if (random.Next(10) == 0)
            {
                body[random.Next(body.Length)] = (byte)random.Next(256);
            }

            Response reply = await service.Host.SendAsync(HttpMethod.Post, route, new ByteArrayContent(body));
            if ((Fault(reply) ?? (document.AllowsReply(route, reply) ? null : "does not fit the document")) is string fault)
            {
                failures.Add($"{route} {Encoding.UTF8.GetString(body)} {fault}");
            }
        }

        Assert.True(failures.Count == 0, string.Join('\n', failures));
        await Eventually.HoldsAsync(() => service.Host.Services.GetRequiredService<CalculationQueue>().Running == 0);
    }

    private static int Setting(string name, int otherwise) => Environment.GetEnvironmentVariable(name) is string text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    private static string Fault(Response reply)
    {
        if (reply.Status != HttpStatusCode.OK)
        {
            return (int)reply.Status is not (400 or 422 or 503) ? $"gave {(int)reply.Status}" : (string)reply.Json["detail"] == Refusal.Breakdown.Detail ? "broke down" : null;
        }

        JsonArray curves = reply.Json["curves"]?.AsArray() ?? [];
        return curves.Any(curve => Probabilities.Contains((string)curve["name"]) && curve["values"].Numbers().Any(value => value is < 0 or > 1)) ? "gave a probability outside [0, 1]"
            : curves.Any(curve => curve["errors"]?.Numbers().Any(error => error < 0) == true) ? "gave a negative error"
            : null;
    }

    private static void Mutate(JsonObject request, Random random)
    {
        T Any<T>(IEnumerable<T> choices) => random.GetItems<T>([.. choices.DefaultIfEmpty()], 1)[0];

        JsonNode[] nodes = [.. Inside(request)];
        JsonNode node = Any(nodes);
        switch (random.Next(8))
        {
            case 0:
                node?.ReplaceWith(JsonNode.Parse(Any(Strangers)));
                break;
            case 1:
                _ = node?.Parent is JsonArray list ? list.Remove(node) : node?.Parent.AsObject().Remove(node.GetPropertyName());
                break;
            case 2:
                JsonArray grown = Any(nodes.OfType<JsonArray>());
                grown?.Add(Any(grown)?.DeepClone());
                break;
            case 3:
                var (name, value) = Any(Options);
                request[name] = JsonNode.Parse(value);
                break;
            case 4:
                Any(nodes.OfType<JsonObject>().Where(law => law.ContainsKey("type") && law.ContainsKey("rate")))?.ReplaceWith(JsonNode.Parse(Any(Requests.Laws).Json));
                break;
            default:
                Any(nodes.Where(number => number.GetValueKind() == System.Text.Json.JsonValueKind.Number))?.ReplaceWith(JsonNode.Parse(Any(Numbers)));
                break;
        }
    }

    private static IEnumerable<JsonNode> Inside(JsonNode node) =>
        (node is JsonObject fields ? fields.Select(field => field.Value) : node as JsonArray ?? []).OfType<JsonNode>().SelectMany(child => Inside(child).Prepend(child));

    /// <summary>A service with a short deadline. Passing it is allowed; ignoring it is a hang.</summary>
    public sealed class ImpatientHost : IDisposable
    {
        public ServiceHost Host { get; } = new() { Settings = { ["Queue:Deadline"] = $"{TimeSpan.FromMilliseconds(Setting("MUTATION_DEADLINE", 200))}" } };

        public void Dispose() => Host.Dispose();
    }
}
