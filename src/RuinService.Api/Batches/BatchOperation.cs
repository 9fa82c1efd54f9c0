using System.Runtime.InteropServices;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.OpenApi;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Batches;

/// <summary>Many questions, each with its own status: <c>POST /v1/batch</c>.</summary>
internal sealed class BatchOperation(IOptions<Limits> limits) : ManyQuestionsOperation(limits.Value)
{
    private const string Example = """
        { "requests": [
          { "route": "/v1/cramer-lundberg/ruin-probability",
            "request": { "model": { "premiumRate": 1.5, "claimRate": 1, "claimSize": { "type": "exponential", "mean": 1 } }, "surplus": [0, 2, 5, 10] } },
          { "route": "/v1/sparre-andersen/ruin-probability",
            "request": {
              "model": { "premiumRate": 1.5, "waitingTime": { "type": "erlang", "shape": 2, "rate": 2 }, "claimSize": { "type": "exponential", "mean": 1 } },
              "surplus": [0, 2, 5, 10] } } ] }
        """;

    public override string Route => "/v1/batch";

    public override Type ReplyType => typeof(BatchReply);

    public override Plan Prepare(Submission submission, Catalogue catalogue)
    {
        var faults = new Faults();
        JsonElement[] requests = new ContractReader(Limits, faults).Read<BatchRequest>(submission.Body).Requests;
        if (requests.Length == 0)
        {
            faults.Add("requests", "is empty; it needs at least one entry.");
        }

        faults.ThrowIfAny();

        // Each item is checked here for its size and again when its turn comes, since thousands of built models would not fit in memory.
        var items = Array.ConvertAll(requests, request => Open(request, catalogue));
        long values = 0;
        foreach (var (question, _) in items)
        {
            values += question is not null && catalogue.TryPrepare(question, out Calculation? calculation, out _) ? calculation.ReplyValues : 0;
            RequireRoom(values, "requests");
        }

        return new Plan(values, (progress, cancellation) => Run(items, catalogue, progress, cancellation));
    }

    public override void Describe(OpenApiOperation description, OperationFilterContext context)
    {
        description.Summary = "Many questions in one request";
        description.Description = "Each request gets the status and the reply that it would have got on its own. Results that are curves over the same points also come as one table or chart.";
        description.RequestBody = Body(typeof(BatchRequest), Example, context);
        ListQuestions(typeof(BatchItem), _ => true, context);
        var requests = (OpenApiSchema)PropertiesOf(typeof(BatchRequest), context)["requests"];
        (requests.Items, requests.MinItems, requests.MaxItems) = (Schemas.Of(typeof(BatchItem), context), 1, Limits.BatchItems);

        var result = PropertiesOf(typeof(BatchResult), context);
        result["result"] = new OpenApiSchema
        {
            Description = result["result"].Description,
            OneOf = [.. Question.All.Select(question => question.Reply).Distinct().Select(reply => Schemas.Of(reply, context))],
        };
        context.SchemaRepository.Schemas.Remove(Schemas.Name(typeof(Reply)));
    }

    private static byte[] Utf8(JsonElement json) => JsonMarshal.GetRawUtf8Value(json).ToArray();

    private (Submission? Question, Refusal? Fault) Open(JsonElement request, Catalogue catalogue)
    {
        try
        {
            var faults = new Faults();
            var item = new ContractReader(Limits, faults).Read<BatchItem>(Utf8(request));
            faults.ThrowIfAny();
            return RouteFault(item.Route, catalogue) is string fault
                ? (null, Refusal.Of(StatusCodes.Status404NotFound, $"route: {fault}"))
                : (new Submission(item.Route, Utf8(item.Request)), null);
        }
        catch (RefusalException refused)
        {
            return (null, Brief(refused.Refusal));
        }
    }

    private BatchReply Run((Submission? Question, Refusal? Fault)[] items, Catalogue catalogue, IProgress<double>? progress, CancellationToken cancellation)
    {
        List<BatchResult> results = new(items.Length);
        bool? cacheHit = null;
        long values = 0;
        foreach (var (question, fault) in items)
        {
            Reply reply = fault ?? Ask(question!, catalogue, progress, results.Count, items.Length, cancellation);
            results.Add(BatchResult.From(reply));
            cacheHit = Both(cacheHit, reply.CacheHit);

            // How many corners a path has, and how many roots a model, is known only now.
            values += reply switch
            {
                PathsReply paths => paths.Paths.Sum(path => 3L * path.Times.Count),
                LundbergReply lundberg => (2 * (lundberg.Roots?.Count ?? 0)) + (lundberg.Kappa?.Values.Count ?? 0),
                CurvesReply curves => (long)curves.Curves.Count * curves.Axis.Values.Count,
                _ => 0,
            };
            RequireRoom(values, "requests");
        }

        return new BatchReply { Results = results, CacheHit = cacheHit };
    }
}
