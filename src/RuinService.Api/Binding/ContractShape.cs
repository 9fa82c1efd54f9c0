using System.Collections.Concurrent;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Binding;

/// <summary>Caps the length of a list, and of each list inside it, while it is read.</summary>
/// <param name="limit">The setting that caps it.</param>
/// <param name="extra">Entries allowed beyond the limit: a polynomial has one more coefficient than its degree.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class LimitedAttribute(Limit limit, int extra = 0) : Attribute
{
    public Limit Limit => limit;

    public int Extra => extra;
}

internal enum SlotKind
{
    Number,
    WholeNumber,
    Flag,
    Text,
    Choice,
    List,
    Object,
    AnyJson,
}

/// <summary>What may stand at one place of a request: in a field, or in a list.</summary>
internal sealed class Slot
{
    public Slot(NullabilityInfo declared, LimitedAttribute? cap)
    {
        Type = Nullable.GetUnderlyingType(declared.Type) ?? declared.Type;
        MayBeNull = declared.ReadState == NullabilityState.Nullable;
        Cap = cap;
        Element = Type.IsArray ? new Slot(declared.ElementType!, cap) : null;
        Kind = Type == typeof(double) ? SlotKind.Number
            : Type == typeof(long) ? SlotKind.WholeNumber
            : Type == typeof(bool) ? SlotKind.Flag
            : Type == typeof(string) ? SlotKind.Text
            : Type == typeof(JsonElement) ? SlotKind.AnyJson
            : Type.IsEnum ? SlotKind.Choice
            : Type.IsArray ? SlotKind.List
            : Type.IsClass ? SlotKind.Object
            : throw new NotSupportedException($"A request cannot hold a {Type}.");
        Choices = Type.IsEnum ? [.. Enum.GetValues(Type).Cast<object>().Select(value => (JsonNamingPolicy.KebabCaseLower.ConvertName($"{value}"), value))] : [];
        StandIn = Kind switch
        {
            SlotKind.Number => double.NaN,
            SlotKind.List => Array.CreateInstanceFromArrayType(Type, 0),
            _ => null,
        };
    }

    public Type Type { get; }

    public SlotKind Kind { get; }

    public bool MayBeNull { get; }

    public LimitedAttribute? Cap { get; }

    public Slot? Element { get; }

    public (string Name, object Value)[] Choices { get; }

    /// <summary>Takes the place of a value that could not be read, so that the rest of the request can still be checked.</summary>
    public object? StandIn { get; }

    /// <summary>What is allowed, as it ends the sentence "it must be …".</summary>
    public string Allowed => Kind switch
    {
        SlotKind.Number => "a finite number",
        SlotKind.WholeNumber => "a whole number",
        SlotKind.Flag => "true or false",
        SlotKind.Text => "a string",
        SlotKind.Choice => $"one of {string.Join(", ", Choices.Select(choice => choice.Name))}",
        SlotKind.List => Element!.Kind switch { SlotKind.Number => "a list of numbers", SlotKind.List => "a list of rows", _ => "a list" },
        SlotKind.Object => ContractShape.Of(Type).Allowed,
        _ => "a JSON value",
    };
}

internal sealed record Field(string Name, Slot Slot, bool IsRequired, Action<object, object?> Set)
{
    public byte[] Utf8Name { get; } = Encoding.UTF8.GetBytes(Name);
}

/// <summary>The fields of a contract, or its variants, as the serializer's metadata gives them.</summary>
internal sealed class ContractShape
{
    public const string Discriminator = "type";

    private static readonly ConcurrentDictionary<Type, ContractShape> Known = [];

    private ContractShape(JsonTypeInfo metadata)
    {
        var nullability = new NullabilityInfoContext();
        Create = metadata.CreateObject;
        Variants = [.. metadata.PolymorphismOptions?.DerivedTypes.Select(variant => ((string)variant.TypeDiscriminator!, variant.DerivedType)) ?? []];
        Fields =
        [
            .. from property in metadata.Properties
               where property.Set is not null
               let member = (PropertyInfo)property.AttributeProvider!
               select new Field(property.Name, new Slot(nullability.Create(member), member.GetCustomAttribute<LimitedAttribute>()), property.IsRequired, property.Set!),
        ];
    }

    /// <summary>Null for an abstract contract.</summary>
    public Func<object>? Create { get; }

    /// <summary>At most 64.</summary>
    public Field[] Fields { get; }

    /// <summary>The contracts that <see cref="Discriminator"/> chooses between; empty if there is no choice.</summary>
    public (string Name, Type Type)[] Variants { get; }

    public string VariantNames => string.Join(", ", Variants.Select(variant => variant.Name));

    public string FieldNames => string.Join(", ", Fields.Select(member => member.Name));

    public string Allowed => Variants.Length > 0 ? $"an object whose type is one of {VariantNames}" : Fields.Length > 0 ? $"an object with the fields {FieldNames}" : "an object";

    public static ContractShape Of(Type contract) => Known.GetOrAdd(contract, type => new ContractShape(ReplyJson.Options.GetTypeInfo(type)));
}
