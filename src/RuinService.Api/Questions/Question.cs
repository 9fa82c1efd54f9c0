using RuinService.Api.Replies;

namespace RuinService.Api.Questions;

/// <summary>A question that every family is asked.</summary>
/// <param name="Name">Its part of the route.</param>
/// <param name="Request">The <see cref="QuestionRequest"/> that its body is read as.</param>
/// <param name="Reply">The type of its answer.</param>
/// <param name="Summary">One line for the OpenAPI document.</param>
/// <param name="Description">What the reply holds.</param>
/// <param name="ExampleFields">What its example adds to the family's model and surplus, as a JSON object.</param>
internal sealed record Question(string Name, Type Request, Type Reply, string Summary, string Description, string ExampleFields = "{}")
{
    public static IReadOnlyList<Question> All { get; } =
    [
        new(
            "ruin-probability",
            typeof(RuinProbabilityRequest),
            typeof(CurvesReply),
            "The probability of ruin, ever or within a horizon",
            "`ruinProbability` is ψ(u), the probability that the surplus falls strictly below the ruin level. It is also split by claim class or by cause where the model has them."),
        new(
            "severity",
            typeof(SeverityRequest),
            typeof(CurvesReply),
            "How deep ruin goes",
            "For each deficit y, `deficitExceeds` is P(ruin, deficit > y) and `deficitWithin` is P(ruin, deficit ≤ y). `meanDeficit` is the mean deficit given ruin, where it is finite.",
            """{ "deficits": [2] }"""),
        new(
            "gerber-shiu",
            typeof(GerberShiuRequest),
            typeof(CurvesReply),
            "The expected discounted penalty at ruin",
            "`gerberShiu` is E[e^(−δτ) x^a y^b e^(−sx−ty); ruin], with τ the time of ruin, x the height above the ruin level just before it and y the deficit.",
            """{ "discountRate": 0.05, "penalty": { "deficitPower": 1 } }"""),
        new(
            "lundberg",
            typeof(LundbergRequest),
            typeof(LundbergReply),
            "Drift, adjustment coefficient and Lundberg roots",
            "ψ(u) ~ `cramerConstant`·e^(−`adjustmentCoefficient`·u). What does not exist is null, and a warning says why.",
            """{ "kappaGrid": { "from": 0, "to": 0.4, "points": 9 } }"""),
        new(
            "approximations",
            typeof(ApproximationsRequest),
            typeof(CurvesReply),
            "The classical bounds and approximations beside the exact curve",
            "`ruinProbability`, then those that apply of `lundbergBound`, `cramerLundberg`, `diffusion`, `correctedDiffusion`, `deVylder` and `heavyTail`. Only the first has errors."),
        new(
            "capital",
            typeof(CapitalRequest),
            typeof(CurvesReply),
            "The capital that keeps ruin under a target",
            "For each target, `capital` is the least surplus u with ψ(u) ≤ target.",
            """{ "targets": [0.05, 0.005] }"""),
        new(
            "premium",
            typeof(PremiumRequest),
            typeof(CurvesReply),
            "The premium that keeps ruin under a target",
            "For each surplus u, `premiumFactor` is the least factor on every premium rate with ψ(u) ≤ target.",
            """{ "target": 0.05 }"""),
        new(
            "sample-paths",
            typeof(SamplePathsRequest),
            typeof(PathsReply),
            "Simulated paths of the surplus",
            "The times, levels and states of each path from each initial surplus, until ruin or the horizon.",
            """{ "horizon": 10, "simulation": { "paths": 2, "seed": 1 } }"""),
    ];
}
