using System.Globalization;
using Microsoft.OpenApi;
using RuinService.Api.Calculations;
using RuinService.Api.OpenApi;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Jobs;

/// <summary>Describes the job routes, and on every calculation how to ask for a job.</summary>
internal sealed class JobOperationFilter(Catalogue catalogue, ReplyWriter writer) : IOperationFilter
{
    public void Apply(OpenApiOperation operation, OperationFilterContext context)
    {
        operation.Responses ??= [];
        if (context.ApiDescription.ActionDescriptor.EndpointMetadata.OfType<Operation>().Any())
        {
            DescribeSubmission(operation, context);
        }
        else if (context.MethodInfo?.DeclaringType == typeof(JobRoutes))
        {
            DescribeJobRoute(operation, context);
        }
    }

    private static void DescribeSubmission(OpenApiOperation operation, OperationFilterContext context)
    {
        operation.Parameters =
        [
            .. operation.Parameters ?? [],
            Parameter(
                Preference.Header,
                ParameterLocation.Header,
                "respond-async gets a job in place of the answer. With \"respond-async, wait=10\" the 202 is held until the job ends, for up to 10 s.",
                new() { Type = JsonSchemaType.String }),
            Parameter(
                JobIntake.KeyHeader,
                ParameterLocation.Header,
                "With respond-async: sending the same key and body again gives the same job.",
                new() { Type = JsonSchemaType.String, MaxLength = JobIntake.LongestKey }),
        ];
        OpenApiResponse accepted = Json("The job is stored, and will be answered.", typeof(JobContract), context);
        accepted.Headers = new Dictionary<string, IOpenApiHeader>
        {
            ["Location"] = new OpenApiHeader { Description = "The address of the job.", Schema = new OpenApiSchema { Type = JsonSchemaType.String } },
        };
        operation.Responses!["202"] = accepted;
    }

    private static OpenApiParameter Parameter(string name, ParameterLocation place, string meaning, OpenApiSchema schema) =>
        new() { Name = name, In = place, Required = place == ParameterLocation.Path, Description = meaning, Schema = schema };

    private static OpenApiSchema IdSchema() => new() { Type = JsonSchemaType.String, Format = "uuid" };

    private static OpenApiResponse Json(string meaning, Type contract, OperationFilterContext context) => new()
    {
        Description = meaning,
        Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = Schemas.Of(contract, context) } },
    };

    private void DescribeJobRoute(OpenApiOperation operation, OperationFilterContext context)
    {
        OpenApiResponses responses = operation.Responses!;
        if (operation.OperationId == JobSetup.ListName)
        {
            var limit = new OpenApiSchema { Type = JsonSchemaType.Integer, Minimum = "1", Maximum = JobRoutes.LargestPage.ToString(CultureInfo.InvariantCulture), Default = JobRoutes.DefaultPage };
            operation.Parameters =
            [
                Parameter("limit", ParameterLocation.Query, "The most jobs on the page.", limit),
                Parameter("after", ParameterLocation.Query, "The id of the last job on the page before.", IdSchema()),
            ];
            responses["200"] = Json("A page of jobs.", typeof(JobPageContract), context);
        }
        else
        {
            operation.Parameters = [Parameter("id", ParameterLocation.Path, "The id from the 202.", IdSchema())];
            responses["200"] = operation.OperationId == JobSetup.ResultName ? Result(context) : Json("The job.", typeof(JobContract), context);
            responses["404"] = CalculationOperationFilter.Refused("The job does not exist, has expired or is another caller's.", context);
        }

        if (operation.OperationId == JobSetup.ResultName)
        {
            responses["409"] = CalculationOperationFilter.Refused("The job has not finished, or was cancelled.", context);
            responses["422"] = CalculationOperationFilter.Refused("The job failed. The detail says why.", context);
        }

        responses["503"] = CalculationOperationFilter.Refused("The job store cannot be reached. See Retry-After.", context);
        responses["default"] = CalculationOperationFilter.Refused("Any other refusal.", context);
    }

    private OpenApiResponse Result(OperationFilterContext context)
    {
        Type[] replies = [.. catalogue.Operations.Select(calculation => calculation.ReplyType).Distinct()];
        var anyReply = new OpenApiSchema { AnyOf = [.. replies.Select(reply => Schemas.Of(reply, context))] };
        return new OpenApiResponse
        {
            Description = "The answer of the job's route, in the format that Accept asks for.",
            Content = replies.SelectMany(writer.MediaTypes).Distinct().ToDictionary(
                mediaType => mediaType,
                mediaType => new OpenApiMediaType { Schema = mediaType == "application/json" ? anyReply : Schemas.Of(typeof(string), context) }),
        };
    }
}
