using Microsoft.OpenApi;
using RuinService.Api.Families;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.OpenApi;

/// <summary>The names of schemas, and the schemas of requests, which have a type for each family and question.</summary>
internal static class Schemas
{
    private const string Suffix = "Contract";

    /// <summary>The schemas that hold a model of no particular family.</summary>
    public static IEnumerable<string> Templates => Question.All.Select(question => Name(question.Request)).Append(Name(typeof(ModelContract)));

    /// <summary>Generated clients name their classes after these.</summary>
    public static string Name(Type type)
    {
        string name = type.Name.EndsWith(Suffix, StringComparison.Ordinal) ? type.Name[..^Suffix.Length] : type.Name;
        return type == typeof(Refusal) ? "Problem"
            : type.IsSubclassOf(typeof(ModelContract)) ? $"{name}Model"
            : type.IsGenericType ? string.Concat(type.GenericTypeArguments.Select(Name)) + name.Split('`')[0]
            : name;
    }

    /// <summary><c>cat-bond/severity</c> as <c>CatBondSeverity</c>.</summary>
    public static string Pascal(string words) =>
        string.Concat(words.Split(['-', '/'], StringSplitOptions.RemoveEmptyEntries).Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    public static IOpenApiSchema Of(Type type, OperationFilterContext context) => context.SchemaGenerator.GenerateSchema(type, context.SchemaRepository);

    /// <summary>The question's request, with the family's model in it.</summary>
    public static IOpenApiSchema RequestFor(Family family, Question question, OperationFilterContext context)
    {
        Of(question.Request, context);
        var template = (OpenApiSchema)context.SchemaRepository.Schemas[Name(question.Request)];
        var request = (OpenApiSchema)template.CreateShallowCopy();
        request.Properties = new Dictionary<string, IOpenApiSchema>(template.Properties!)
        {
            ["model"] = new OpenApiSchema { AllOf = [Of(family.Contract, context)], Description = template.Properties!["model"].Description },
        };
        return context.SchemaRepository.AddDefinition(Pascal(family.Name) + Name(question.Request), request);
    }
}
