using System.Text.Json.Nodes;
using RuinService.Api.Families;
using RuinService.Api.Questions;

namespace RuinService.Api.Tests.Service;

/// <summary>Routes and bodies that many tests start from.</summary>
internal static class Requests
{
    public const string Classical = "/v1/cramer-lundberg/ruin-probability";
    public const string Exponential = """{"type":"exponential","rate":1}""";
    public const string Model = $$"""{"premiumRate":1.5,"claimRate":1,"claimSize":{{Exponential}}}""";
    public const string Valid = $$"""{"model":{{Model}},"surplus":[0,1,5]}""";

    /// <summary>One of each type, with its mean from the textbook formula.</summary>
    public static readonly (string Json, double Mean)[] Laws =
    [
        ("""{"mean":0.25,"type":"exponential"}""", 0.25),
        ("""{"type":"erlang","shape":3,"scale":0.2}""", 0.6),
        ("""{"type":"gamma","shape":1.5,"rate":2}""", 0.75),
        ("""{"type":"hypoexponential","rates":[2,4]}""", 0.75),
        ("""{"type":"phase-type","initial":[0.5,0.5],"generator":[[-4,2],[0,-2]]}""", 0.5),
        ("""{"type":"matrix-exponential","numerator":[8],"denominator":[1,6,8]}""", 0.75),
        ("""{"type":"mixture","components":[{"weight":0.25,"distribution":{"type":"exponential","rate":1}},{"weight":0.75,"distribution":{"type":"erlang","shape":2,"rate":4}}]}""", 0.625),
        ("""{"type":"lognormal","meanlog":-1,"sdlog":1}""", Math.Exp(-0.5)),
        ("""{"type":"weibull","shape":0.5,"scale":0.3}""", 0.6),
        ("""{"type":"pareto","shape":3,"scale":1.4}""", 0.7),
        ("""{"type":"pareto1","shape":3,"min":0.4}""", 0.6),
        ("""{"type":"uniform","min":0.2,"max":1}""", 0.6),
        ("""{"type":"deterministic","value":0.9}""", 0.9),
        ("""{"type":"empirical","values":[2,0.5],"weights":[0.2,0.8]}""", 0.8),
    ];

    public static IEnumerable<string> Routes => from family in Family.All from question in Question.All select $"/v1/{family.Name}/{question.Name}";

    public static string WithLaw(string law) => Valid.Replace(Exponential, law, StringComparison.Ordinal);

    /// <summary>The classical model with other fields beside it.</summary>
    public static string With(string fields) => $$"""{"model":{{Model}},{{fields}}}""";

    public static string List(string item, int count) => $"[{string.Join(',', Enumerable.Repeat(item, count))}]";

    public static double[] Numbers(this JsonNode list) => [.. list.AsArray().Select(number => (double)number)];
}
