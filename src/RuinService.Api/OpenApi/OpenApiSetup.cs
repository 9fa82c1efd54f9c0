using Microsoft.OpenApi;
using RuinService.Api.Families;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;
using Swashbuckle.AspNetCore.SwaggerUI;

namespace RuinService.Api.OpenApi;

internal static class OpenApiSetup
{
    private const string Introduction = """
        Ruin probabilities, severity, capital and premium for seven families of risk models. Every value comes with its error.

        Open a question and press **Execute**: each is filled in with a working example.
        Any units of money and time will do that keep positive parameters between 1e-150 and 1e150. Indices start at 0, and matrices are lists of rows.
        """;

    public static IServiceCollection AddOpenApiDocument(this IServiceCollection services) => services
        .AddEndpointsApiExplorer()
        .AddSingleton<ISerializerDataContractResolver>(new JsonSerializerDataContractResolver(ReplyJson.Options))
        .AddSwaggerGen(options =>
        {
            options.SwaggerDoc("v1", new OpenApiInfo { Title = "RuinService", Version = "v1", Description = Introduction });
            options.IncludeXmlComments(typeof(OpenApiSetup).Assembly);
            options.CustomSchemaIds(Schemas.Name);

            // OpenAPI 3.0 ignores a description that stands beside a reference.
            options.UseAllOfToExtendReferenceSchemas();
            options.SchemaFilter<ContractSchemaFilter>();
            options.OperationFilter<CalculationOperationFilter>();
            options.DocumentFilter<GroupsFilter>();
        });

    public static WebApplication UseOpenApiDocument(this WebApplication app)
    {
        app.UseSwagger();
        app.UseSwaggerUI(options =>
        {
            options.DocumentTitle = "RuinService";
            options.SwaggerEndpoint("v1/swagger.json", "RuinService v1");
            options.DocExpansion(DocExpansion.List);
            options.DefaultModelsExpandDepth(0);
            options.EnableTryItOutByDefault();
            options.EnableDeepLinking();
            options.DisplayRequestDuration();

            // Highlighting a reply of many thousand numbers freezes the page.
            options.ConfigObject.AdditionalItems["syntaxHighlight"] = false;
        });
        app.MapGet("/", (HttpRequest request) => TypedResults.Redirect($"{request.PathBase}/swagger")).ExcludeFromDescription().AllowAnonymous();
        return app;
    }

    /// <summary>Puts the families first, in their own order, and drops the templates that their requests were made from.</summary>
    private sealed class GroupsFilter : IDocumentFilter
    {
        private static readonly Dictionary<string, string> OtherGroups = new(StringComparer.OrdinalIgnoreCase)
        {
            ["claims"] = "From a file of claims to a claim law.",
            ["many"] = "Many requests at once, or one request over a range of one parameter.",
            ["jobs"] = "Calculations that were sent with \"Prefer: respond-async\".",
        };

        public void Apply(OpenApiDocument swaggerDoc, DocumentFilterContext context)
        {
            OpenApiTag[] others =
            [
                .. from tag in swaggerDoc.Tags ?? Enumerable.Empty<OpenApiTag>()
                   where Family.All.All(family => family.Name != tag.Name)
                   select new OpenApiTag { Name = tag.Name, Description = OtherGroups.GetValueOrDefault(tag.Name ?? "") },
            ];
            swaggerDoc.Tags = new HashSet<OpenApiTag>([.. Family.All.Select(family => new OpenApiTag { Name = family.Name, Description = family.Summary }), .. others]);
            foreach (string template in Schemas.Templates)
            {
                swaggerDoc.Components?.Schemas?.Remove(template);
            }
        }
    }
}
