using Microsoft.OpenApi;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.OpenApi;

/// <summary>Describes what all calculations share: their formats, their headers and their refusals.</summary>
internal sealed class CalculationOperationFilter(ReplyWriter writer) : IOperationFilter
{
    private static readonly (string Status, string Meaning)[] Refusals =
    [
        ("400", "The request is faulty. Each fault is listed under its JSON path."),
        ("413", "The body is too large."),
        ("422", "The request is valid, but this method cannot answer it. The detail says what can."),
        ("503", "The queue is full (see Retry-After), or the deadline passed and the request should be sent as a job."),
        ("default", "Any other refusal."),
    ];

    /// <summary>A response whose body is a problem.</summary>
    public static OpenApiResponse Refused(string meaning, OperationFilterContext context) => new()
    {
        Description = meaning,
        Content = new Dictionary<string, OpenApiMediaType> { [Refusal.MediaType] = new() { Schema = Schemas.Of(typeof(Refusal), context) } },
    };

    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        if (context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<Operation>().FirstOrDefault() is not Operation calculation)
        {
            return;
        }

        operation.OperationId = Schemas.Pascal(calculation.Route["/v1".Length..]);
        operation.Responses ??= [];
        operation.Responses["200"] = Answered(calculation, context);
        foreach (var (status, meaning) in Refusals)
        {
            operation.Responses[status] = Refused(meaning, context);
        }

        calculation.Describe(operation, context);
    }

    private OpenApiResponse Answered(Operation calculation, OperationFilterContext context) => new()
    {
        Description = "The answer, in the format that Accept asks for.",
        Headers = new Dictionary<string, IOpenApiHeader>
        {
            [ReplyWriter.CacheHeader] = new OpenApiHeader
            {
                Description = "hit if the answer came from cached factorisations alone, and otherwise miss.",
                Schema = new OpenApiSchema { Type = JsonSchemaType.String },
            },
        },
        Content = writer.MediaTypes(calculation.ReplyType).ToDictionary(
            mediaType => mediaType,
            mediaType => new OpenApiMediaType
            {
                Schema = Schemas.Of(mediaType == "application/json" ? calculation.ReplyType : typeof(string), context),

                // Swagger UI shows an error where it cannot make up an XML example.
                Example = mediaType.EndsWith("+xml", StringComparison.Ordinal) ? "<svg>…</svg>" : null,
            }),
    };
}
