using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Batches;

/// <summary>Curves over one number of a request: <c>POST /v1/sweep</c>.</summary>
internal sealed class SweepOperation(IOptions<Limits> limits) : ManyQuestionsOperation(limits.Value)
{
    // As in a question's own estimate, a curve counts for at least this many values, since its keys take room too.
    private const int LeastValuesInCurve = 20;

    private const string Example = """
        { "route": "/v1/cramer-lundberg/ruin-probability",
          "request": { "model": { "premiumRate": 1.5, "claimRate": 1, "claimSize": { "type": "exponential", "mean": 1 } }, "surplus": [5, 10] },
          "pointer": "/model/premiumRate",
          "values": [1.1, 1.2, 1.3, 1.5, 1.75, 2] }
        """;

    public override string Route => "/v1/sweep";

    public override Type ReplyType => typeof(SweepReply);

    public override Plan Prepare(Submission submission, Catalogue catalogue)
    {
        var faults = new Faults();
        var sweep = new ContractReader(Limits, faults).Read<SweepRequest>(submission.Body);
        if (sweep.Values.Length == 0)
        {
            faults.Add("values", "is empty; it needs at least one entry.");
        }

        if (sweep.Route is string route && (RouteFault(route, catalogue) ?? PathsFault(catalogue.Find(route))) is string fault)
        {
            faults.Add("route", fault);
        }

        faults.ThrowIfAny();
        var request = new SweptRequest(sweep);

        // A value in the middle is the least likely to be out of range. Should it be, the size is checked as the answers come in.
        double curves = catalogue.TryPrepare(request.With(sweep.Values[sweep.Values.Length / 2]), out Calculation? sample, out _)
            ? Math.Floor((double)sample.ReplyValues / Math.Max(request.Points, LeastValuesInCurve)) * request.Points
            : 0;
        double values = curves * Math.Max(sweep.Values.Length, LeastValuesInCurve);
        RequireRoom(values, "values");
        return new Plan((long)values, (progress, cancellation) => Run(sweep, request, catalogue, progress, cancellation));
    }

    public override void Describe(OpenApiOperation description, OperationFilterContext context)
    {
        description.Summary = "One question over many values of a parameter";
        description.Description = "Puts each value where `pointer` points in `request`, and returns each curve of the answer over those values. "
            + "A value that fails is null in the curves and listed under `failed`; if all fail, the reply is the first one's problem.";
        description.RequestBody = Body(typeof(SweepRequest), Example, context);
        ListQuestions(typeof(SweepRequest), question => question.Reply != typeof(PathsReply), context);
        var values = (OpenApiSchema)PropertiesOf(typeof(SweepRequest), context)["values"];
        (values.MinItems, values.MaxItems) = (1, Limits.BatchItems);
    }

    private static string? PathsFault(Operation? operation) =>
        operation?.ReplyType == typeof(PathsReply) ? "asks for sample paths, which are no curves over a parameter. Send them as a batch." : null;

    private Reply Run(SweepRequest sweep, SweptRequest request, Catalogue catalogue, IProgress<double>? progress, CancellationToken cancellation)
    {
        var table = new SweepTable(sweep);
        bool? cacheHit = null;
        for (int i = 0; i < sweep.Values.Length; i++)
        {
            Reply reply = Ask(request.With(sweep.Values[i]), catalogue, progress, i, sweep.Values.Length, cancellation);
            if (reply is CurvesReply curves)
            {
                RequireRoom((double)curves.Curves.Count * curves.Axis.Values.Count * Math.Max(sweep.Values.Length, LeastValuesInCurve), "values");
                request.KeepSeed(curves.Simulation?.Seed);
            }

            table.Add(i, reply);
            cacheHit = Both(cacheHit, reply.CacheHit);
        }

        return table.ToReply() with { CacheHit = cacheHit };
    }
}
