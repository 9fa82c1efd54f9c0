using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace RuinService.Api.Tests.Service;

/// <summary>The OpenAPI document that the service publishes, as a judge of requests and replies.</summary>
internal sealed class ApiDocument
{
    private const string Components = "#/components/schemas/";

    private readonly JsonSchema _schemas;

    private ApiDocument(JsonNode root)
    {
        Root = root;

        // One schema, with a property for each component: { "Grid": … } is judged by the schema Grid.
        var all = new JsonObject
        {
            ["properties"] = new JsonObject(Schemas.Select(schema => KeyValuePair.Create(schema.Key, (JsonNode)new JsonObject { ["$ref"] = $"#/$defs/{schema.Key}" }))),
            ["additionalProperties"] = false,
            ["$defs"] = new JsonObject(Schemas.Select(schema => KeyValuePair.Create(schema.Key, ToJsonSchema(schema.Value)))),
        };
        _schemas = JsonSchema.FromText(all.ToJsonString(), new BuildOptions { Dialect = Dialect.Draft202012, SchemaRegistry = new SchemaRegistry() });
    }

    public static Task<ApiDocument> Published { get; } = Task.Run(async () =>
    {
        await using var host = new ServiceHost();
        return new ApiDocument((await host.GetAsync("/swagger/v1/swagger.json")).Expect(System.Net.HttpStatusCode.OK).Json);
    });

    public JsonNode Root { get; }

    public JsonObject Schemas => Root["components"]["schemas"].AsObject();

    public JsonNode Post(string route) => Root["paths"][route]["post"];

    public JsonNode Example(string route) => Post(route)["requestBody"]["content"]["application/json"]["example"].DeepClone();

    public bool AllowsRequest(string route, JsonNode body) => Allows(Post(route)["requestBody"]["content"]["application/json"], body);

    public bool AllowsReply(string route, Response reply) => Allows(Post(route)["responses"][$"{(int)reply.Status}"]["content"][reply.MediaType], reply.Json);

    // OpenAPI 3.0 spells null and open bounds in its own way.
    private static JsonNode ToJsonSchema(JsonNode openApi)
    {
        var schema = new JsonObject();
        foreach (var (keyword, value) in openApi.AsObject())
        {
            (string name, JsonNode converted) = keyword switch
            {
                "$ref" => (keyword, ((string)value).Replace(Components, "#/$defs/", StringComparison.Ordinal)),
                "type" when (bool?)openApi["nullable"] == true => (keyword, new JsonArray(value.DeepClone(), "null")),
                "minimum" when (bool?)openApi["exclusiveMinimum"] == true => ("exclusiveMinimum", value.DeepClone()),
                "maximum" when (bool?)openApi["exclusiveMaximum"] == true => ("exclusiveMaximum", value.DeepClone()),
                "items" or "additionalProperties" when value is JsonObject => (keyword, ToJsonSchema(value)),
                "allOf" or "oneOf" or "anyOf" => (keyword, new JsonArray([.. value.AsArray().Select(ToJsonSchema)])),
                "properties" => (keyword, new JsonObject(value.AsObject().Select(property => KeyValuePair.Create(property.Key, ToJsonSchema(property.Value))))),
                "nullable" or "exclusiveMinimum" or "exclusiveMaximum" or "discriminator" or "format" or "example" => (null, null),
                _ => (keyword, value?.DeepClone()),
            };
            if (name is not null)
            {
                schema[name] = converted;
            }
        }

        return schema;
    }

    private bool Allows(JsonNode content, JsonNode instance)
    {
        string name = ((string)content["schema"]["$ref"])[Components.Length..];
        return _schemas.Evaluate(JsonSerializer.SerializeToElement(new JsonObject { [name] = instance.DeepClone() })).IsValid;
    }
}
