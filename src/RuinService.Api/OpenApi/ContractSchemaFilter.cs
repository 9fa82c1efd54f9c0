using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.OpenApi;

/// <summary>Says in each schema what the binder and the validators enforce: variants, bounds and lengths.</summary>
/// <remarks>Variants become one named oneOf over flat objects. Swashbuckle's own polymorphism repeats the list at each use, or is circular.</remarks>
internal sealed class ContractSchemaFilter(IOptions<Limits> limits) : ISchemaFilter
{
    public void Apply(IOpenApiSchema schema, SchemaFilterContext context)
    {
        if (schema is not OpenApiSchema described || context.MemberInfo is not null || context.ParameterInfo is not null)
        {
            return;
        }

        MarkNullable(described, context.Type);
        if (!context.Type.IsSubclassOf(typeof(Contract)))
        {
            return;
        }

        ContractShape shape = ContractShape.Of(context.Type);
        if (shape.Variants.Length > 0)
        {
            ListVariants(described, shape, context);
        }
        else if (!context.Type.IsAbstract && described.Properties is not null)
        {
            Bound(described.Properties, shape, (Contract)RuntimeHelpers.GetUninitializedObject(context.Type));
            described.Properties = shape.Fields.ToDictionary(field => field.Name, field => described.Properties[field.Name]);
            NameVariant(described, context.Type);
        }
    }

    // Swashbuckle takes every reference of an internal type to be nullable. In OpenAPI 3.0 the mark means nothing beside allOf.
    private static void MarkNullable(OpenApiSchema schema, Type type)
    {
        var nullability = new NullabilityInfoContext();
        foreach (PropertyInfo member in type.GetProperties())
        {
            if (schema.Properties?.TryGetValue(JsonNamingPolicy.CamelCase.ConvertName(member.Name), out IOpenApiSchema? found) == true
                && found is OpenApiSchema { Type: JsonSchemaType kinds } property
                && (kinds == JsonSchemaType.Null || nullability.Create(member).ReadState == NullabilityState.NotNull))
            {
                property.Type = kinds == JsonSchemaType.Null ? null : kinds & ~JsonSchemaType.Null;
            }
        }
    }

    private static void ListVariants(OpenApiSchema schema, ContractShape shape, SchemaFilterContext context)
    {
        var variants = shape.Variants.ToDictionary(
            variant => variant.Name,
            variant => (OpenApiSchemaReference)context.SchemaGenerator.GenerateSchema(variant.Type, context.SchemaRepository));
        (schema.Type, schema.Properties, schema.Required, schema.AdditionalPropertiesAllowed) = (null, null, null, true);
        schema.OneOf = [.. variants.Values];
        schema.Discriminator = new OpenApiDiscriminator { PropertyName = ContractShape.Discriminator, Mapping = variants };
    }

    private static void NameVariant(OpenApiSchema schema, Type contract)
    {
        for (Type? parent = contract.BaseType; parent is not null; parent = parent.BaseType)
        {
            if (parent.GetCustomAttributes<JsonDerivedTypeAttribute>(inherit: false).FirstOrDefault(variant => variant.DerivedType == contract)?.TypeDiscriminator is string name)
            {
                var discriminator = new OpenApiSchema { Type = JsonSchemaType.String, Enum = [name], Description = $"Always {name}." };
                schema.Properties = new Dictionary<string, IOpenApiSchema>([new(ContractShape.Discriminator, discriminator), .. schema.Properties!]);
                (schema.Required ??= new HashSet<string>()).Add(ContractShape.Discriminator);
            }
        }
    }

    private static void Bound(OpenApiSchema number, Interval interval)
    {
        // An end that only keeps arithmetic finite is left out, since the document's numbers are decimals.
        static string? End(double value) => Math.Abs(value) < 1e20 ? value.ToString(CultureInfo.InvariantCulture) : null;

        (number.Minimum, number.ExclusiveMinimum) = interval.OpenBelow ? (null, End(interval.Low)) : (End(interval.Low), (string?)null);
        (number.Maximum, number.ExclusiveMaximum) = interval.OpenAbove ? (null, End(interval.High)) : (End(interval.High), (string?)null);
    }

    private static OpenApiSchema OnlyNull() => new() { Type = JsonSchemaType.Object | JsonSchemaType.Null, Enum = [null!] };

    private void Bound(IDictionary<string, IOpenApiSchema> properties, ContractShape shape, Contract contract)
    {
        foreach (Field field in shape.Fields)
        {
            Shape(properties[field.Name], field.Slot);
        }

        foreach (var member in contract.Rules.CreateDescriptor().GetMembersWithValidators())
        {
            if (member.Select(rule => rule.Validator).OfType<IIntervalRule>().FirstOrDefault() is IIntervalRule rule
                && properties[JsonNamingPolicy.CamelCase.ConvertName(member.Key)] is OpenApiSchema property)
            {
                Bound(property.Items as OpenApiSchema ?? property, rule.Interval);
            }
        }
    }

    private void Shape(IOpenApiSchema schema, Slot slot)
    {
        if (schema is OpenApiSchema { Items: { } items } list && slot.Element is Slot element)
        {
            list.MaxItems = slot.Cap is null ? null : int.CreateSaturating(limits.Value[slot.Cap.Limit] + slot.Cap.Extra);
            list.Items = element is { MayBeNull: true, Kind: SlotKind.Object } ? new OpenApiSchema { AnyOf = [items, OnlyNull()] } : items;
            Shape(items, element);
        }
    }
}
