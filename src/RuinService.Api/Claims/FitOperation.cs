using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using RuinService.Api.Calculations;
using RuinService.Api.Claims.Reading;
using RuinService.Api.Laws;
using RuinService.Api.OpenApi;
using RuinService.Api.Replies;
using RuinService.Core;
using RuinService.Core.Fitting;
using Swashbuckle.AspNetCore.SwaggerGen;
using static System.FormattableString;

namespace RuinService.Api.Claims;

/// <summary>From a file of claims to ranked laws: <c>POST /v1/claims/fit</c>.</summary>
internal sealed class FitOperation(IOptions<Limits> settings) : Operation
{
    // Keeps the largest file well under 1 GB of memory, however short its rows.
    private const int MostClaims = 2_000_000;

    private const string Example = "Date,Loss\n2024-01-09,1250.00\n2024-02-17,310.50\n2024-04-02,18400.00\n2024-06-21,2975.25\n2024-09-30,640.00\n2024-12-12,5120.75\n";

    private readonly Limits _limits = settings.Value;

    public override string Route => "/v1/claims/fit";

    public override string Group => "claims";

    public override Type ReplyType => typeof(FitReply);

    public override async ValueTask<Submission> ReceiveAsync(HttpRequest request, Limits limits)
    {
        ReadOnlyMemory<byte> body = await RequestBody.ReadAsync(request, limits);
        if (Upload.Boundary(request) is not string boundary)
        {
            return new Submission(Route + request.QueryString, body);
        }

        var (file, options) = await Upload.ReadAsync(boundary, body);
        return new Submission(Route + request.QueryString.Add(options), file);
    }

    // Reading a large file takes seconds, so it is part of the work and not of the checks.
    public override Plan Prepare(Submission submission, Catalogue catalogue)
    {
        var options = FitOptions.Parse(submission.Route[Route.Length..], _limits);
        return new Plan(0, (progress, cancellation) =>
        {
            ClaimsFile file = Read(submission.Body.ToArray(), options, cancellation);
            progress?.Report(0.5);
            return Fit(file, options, cancellation);
        });
    }

    public override void Describe(OpenApiOperation description, OperationFilterContext context)
    {
        description.Summary = "Fit claim laws to a file of claims";
        description.Description = "Takes delimited text or an .xlsx workbook with one claim a row, as an upload or as the body. "
            + "Options are needed only where the file is ambiguous, and the reply then names the choices. As SVG it draws the tail of the claims against the fits.";
        Schemas.Of(typeof(FitOptions), context);
        context.SchemaRepository.Schemas.Remove(Schemas.Name(typeof(FitOptions)), out IOpenApiSchema? query);
        description.Parameters =
        [
            .. query!.Properties!.OrderBy(option => option.Key == "empirical")
                .Select(option => new OpenApiParameter { Name = option.Key, In = ParameterLocation.Query, Description = option.Value.Description, Schema = option.Value }),
        ];

        var file = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary", Description = "CSV, other delimited text, or .xlsx." };
        var form = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            Properties = new Dictionary<string, IOpenApiSchema> { [UnreadableFileException.File] = file },
            Required = new HashSet<string> { UnreadableFileException.File },
        };
        description.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["multipart/form-data"] = new() { Schema = form },
                ["text/csv"] = new() { Schema = new OpenApiSchema { Type = JsonSchemaType.String }, Example = Example },
                ["application/octet-stream"] = new() { Schema = file },
            },
        };
    }

    private static FitReply Fit(ClaimsFile file, FitOptions options, CancellationToken cancellation)
    {
        double[] claims = file.Amounts;
        Array.Sort(claims);
        FitRanking ranking = Ranked(file, options.Threshold, cancellation);
        double? years = options.Years ?? file.Period?.Length, rate = claims.Length / years;
        string[] groundUp = options.Threshold == 0 ? []
            : ["Each law describes all claims, also those below the threshold. Use it with the claimRate of its own fit, which counts those too."];
        return new FitReply
        {
            Count = claims.Length,
            Mean = claims.Average(),
            Max = claims[^1],
            Threshold = options.Threshold,
            ClaimRate = rate,
            Period = years is null ? null : new PeriodContract { From = file.Period?.From, To = file.Period?.To, Years = years.Value },
            Fits = [.. ranking.Fits.Select(fit => FitContract.From(fit, options.Threshold, rate))],
            Warnings = [.. file.Warnings, .. ranking.Warnings, .. groundUp],
            Reading = ReadingContract.From(file),
            LeftOut = file.LeftOut,
            Tail = TailContract.From(claims),
            Empirical = options.Empirical ? new EmpiricalContract { Values = claims } : null,
        };
    }

    private static FitRanking Ranked(ClaimsFile file, double threshold, CancellationToken cancellation)
    {
        try
        {
            return ClaimFitter.Fit(file.Amounts, threshold, cancellation);
        }
        catch (InvalidModelException fault)
        {
            throw new RefusalException(Refusal.Invalid(UnreadableFileException.File, $"the claims in column {file.Column} {fault.Reason}"));
        }
    }

    private ClaimsFile Read(byte[] bytes, FitOptions options, CancellationToken cancellation)
    {
        try
        {
            ClaimsFile file = ClaimsFile.Read(bytes, options, _limits.BodyBytes, MostClaims, cancellation);
            return options.Empirical && file.Amounts.Length > _limits.EmpiricalValues
                ? throw new UnreadableFileException("empirical", Invariant($"would have {file.Amounts.Length} values; {_limits.Allowance(Limit.EmpiricalValues)}"))
                : file;
        }
        catch (UnreadableFileException fault)
        {
            throw new RefusalException(fault.TooLarge ? Refusal.Of(StatusCodes.Status413PayloadTooLarge, $"The file {fault.Message}") : Refusal.Invalid(fault.Field, fault.Message));
        }
    }
}
