using RuinService.Api.Batches;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Rendering;

/// <summary>One curve of any reply. A value that is missing is NaN.</summary>
/// <param name="Name">The quantity.</param>
/// <param name="Keys">What tells it from other curves of that name, such as "state 1 (storm)".</param>
/// <param name="Values">One for each point.</param>
/// <param name="Errors">One for each value, or null.</param>
internal sealed record NamedCurve(string Name, IReadOnlyList<string> Keys, IReadOnlyList<double> Values, IReadOnlyList<double>? Errors);

/// <summary>What the replies with curves have in common, so that each format is written once.</summary>
internal sealed record CurveTable(AxisContract Axis, IReadOnlyList<NamedCurve> Curves, IReadOnlyList<string> Warnings)
{
    public string? Method { get; init; }

    public SimulationRunContract? Simulation { get; init; }

    /// <summary>Why a point has no values, by its position.</summary>
    public IReadOnlyDictionary<int, string> Problems { get; init; } = new Dictionary<int, string>();

    public static bool Holds(Type replyType) => replyType == typeof(CurvesReply) || replyType == typeof(SweepReply) || replyType == typeof(BatchReply) || replyType == typeof(LundbergReply);

    /// <exception cref="RefusalException">The reply has no curve.</exception>
    public static CurveTable From(Reply reply) => reply switch
    {
        CurvesReply curves => new(curves.Axis, [.. curves.Curves.Select(Named)], curves.Warnings) { Method = curves.Method, Simulation = curves.Simulation },
        SweepReply sweep => new(sweep.Axis, [.. sweep.Curves.Select(Named)], sweep.Warnings)
        {
            Method = sweep.Method,
            Simulation = sweep.Simulation,
            Problems = sweep.Failed.ToDictionary(failure => failure.Index, failure => failure.Problem.Detail),
        },
        BatchReply batch => Joined(batch),
        LundbergReply { Kappa: { } kappa } lundberg => new(kappa.Axis, [new NamedCurve("kappa", [], WithGaps(kappa.Values), null)], lundberg.Warnings),
        _ => throw new RefusalException(StatusCodes.Status406NotAcceptable, "This reply has no curve. Give kappaGrid in the request for the curve of κ(α), or accept application/json."),
    };

    private static CurveTable Joined(BatchReply batch)
    {
        AxisContract? axis = batch.Results.Select(item => item.Result).OfType<CurvesReply>().FirstOrDefault()?.Axis;
        if (axis is null || !batch.Results.All(item => item.Result is null || (item.Result is CurvesReply other && other.Axis.Name == axis.Name && other.Axis.Values.SequenceEqual(axis.Values))))
        {
            throw new RefusalException(StatusCodes.Status406NotAcceptable, "A batch comes as one table or chart only if its answers are all curves over the same points. Accept application/json, or send the requests one by one.");
        }

        var answers = batch.Results.Select((item, i) => (Key: $"request {i}", Reply: item.Result as CurvesReply, item.Problem)).ToArray();
        return new CurveTable(
            axis,
            [.. answers.SelectMany(answer => answer.Reply?.Curves.Select(Named).Select(curve => curve with { Keys = [answer.Key, .. curve.Keys] }) ?? [])],
            [
                .. answers.Where(answer => answer.Problem is not null).Select(answer => $"There is no answer to {answer.Key}. {answer.Problem!.Detail}"),
                .. answers.SelectMany(answer => answer.Reply?.Warnings.Select(warning => $"In {answer.Key}: {warning}") ?? []),
            ])
        {
            Problems = answers.Where(answer => answer.Problem is not null).Take(1).ToDictionary(_ => 0, answer => $"{answers.Count(other => other.Problem is not null)} requests have no answer; the first is {answer.Key}. {answer.Problem!.Detail}"),
        };
    }

    private static NamedCurve Named(CurveContract curve) => new(curve.Name, [.. Keys(curve.State, curve.StateName, curve.Deficit, curve.ClaimClass)], curve.Values, curve.Errors);

    private static NamedCurve Named(SweepCurve curve) => new(
        curve.Name,
        [.. Key("surplus", curve.Surplus), .. Key("target", curve.Target), .. Keys(curve.State, curve.StateName, curve.Deficit, curve.ClaimClass)],
        WithGaps(curve.Values),
        curve.Errors is null ? null : WithGaps(curve.Errors));

    private static IEnumerable<string> Keys(int? state, string? stateName, double? deficit, int? claimClass) =>
        [.. Key("deficit", deficit), .. Key("claim class", claimClass), .. Key("state", state).Select(key => string.IsNullOrWhiteSpace(stateName) ? key : $"{key} ({stateName})")];

    private static string[] Key(string name, double? value) => value is null ? [] : [Invariant($"{name} {value:G8}")];

    private static double[] WithGaps(IReadOnlyList<double?> values) => [.. values.Select(value => value ?? double.NaN)];
}
