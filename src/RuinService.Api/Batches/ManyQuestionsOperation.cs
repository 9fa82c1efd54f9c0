using System.Text.Json.Nodes;
using Microsoft.OpenApi;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.OpenApi;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;
using static System.FormattableString;

namespace RuinService.Api.Batches;

/// <summary>What a batch and a sweep share: they ask the questions of other routes in turn, on one worker.</summary>
internal abstract class ManyQuestionsOperation(Limits limits) : Operation
{
    // Ten thousand items with every fault listed would make a reply of hundreds of megabytes.
    private const int FaultsInItem = 10;

    public override string Group => "many";

    protected Limits Limits => limits;

    /// <summary>Null if the route is that of a question.</summary>
    protected static string? RouteFault(string route, Catalogue catalogue) => catalogue.Find(route) is QuestionOperation && !route.Contains('?')
        ? null
        : $"is \"{Faults.Shorten(route)}\"; it must be /v1/{{family}}/{{question}}, with a family from {string.Join(", ", Family.All.Select(family => family.Name))} "
            + $"and a question from {string.Join(", ", Question.All.Select(question => question.Name))}.";

    protected static Reply Ask(Submission submission, Catalogue catalogue, IProgress<double>? progress, int index, int count, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Reply reply = catalogue.TryPrepare(submission, out Calculation? calculation, out Refusal? refusal)
            ? calculation.Run(progress is null ? null : new Share(progress, index, count), cancellation)
            : Brief(refusal);
        progress?.Report((index + 1.0) / count);
        return reply;
    }

    protected static Refusal Brief(Refusal refusal) => refusal.Errors?.Count > FaultsInItem ? Refusal.Invalid(refusal.Errors.Take(FaultsInItem).ToDictionary(), complete: false) : refusal;

    /// <summary>A hit only if every answer that needed a factorisation found it.</summary>
    protected static bool? Both(bool? before, bool? now) => before is null ? now : before & (now ?? true);

    protected static OpenApiRequestBody Body(Type contract, string example, OperationFilterContext context) => new()
    {
        Required = true,
        Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = Schemas.Of(contract, context), Example = JsonNode.Parse(example) } },
    };

    protected static IDictionary<string, IOpenApiSchema> PropertiesOf(Type contract, OperationFilterContext context)
    {
        Schemas.Of(contract, context);
        return context.SchemaRepository.Schemas[Schemas.Name(contract)].Properties!;
    }

    /// <summary>Lists the routes and bodies that a contract's <c>route</c> and <c>request</c> may hold.</summary>
    protected static void ListQuestions(Type contract, Func<Question, bool> allowed, OperationFilterContext context)
    {
        var properties = PropertiesOf(contract, context);
        var pairs = (from family in Family.All from question in Question.All.Where(allowed) select (family, question)).ToArray();
        ((OpenApiSchema)properties["route"]).Enum = [.. pairs.Select(pair => (JsonNode)$"/v1/{pair.family.Name}/{pair.question.Name}")];
        properties["request"] = new OpenApiSchema
        {
            Description = properties["request"].Description,
            AnyOf = [.. pairs.Select(pair => new OpenApiSchemaReference(Schemas.Pascal(pair.family.Name) + Schemas.Name(pair.question.Request), context.Document))],
        };
    }

    /// <exception cref="RefusalException">The reply would be too large.</exception>
    protected void RequireRoom(double values, string field)
    {
        if (values > limits.ReplyValues)
        {
            throw new RefusalException(Refusal.Invalid(field, Invariant($"would put {values} or more values in the reply; {limits.Allowance(Limit.ReplyValues)} Ask for fewer, or for fewer points, or set byState to false.")));
        }
    }

    private sealed class Share(IProgress<double> whole, int index, int count) : IProgress<double>
    {
        public void Report(double value) => whole.Report((index + value) / count);
    }
}
