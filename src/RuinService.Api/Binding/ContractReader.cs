using System.Text;
using System.Text.Json;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Binding;

/// <summary>Reads a request into its contract in one strict pass, and notes every fault on the way.</summary>
/// <remarks>
/// The serializer stops at the first fault, reads 1e999 as infinity and allocates a list of any length. Here a faulty value gives way
/// to a stand-in, so that the validators can still judge the rest. Contracts hold double, long, bool, string, enums, arrays, other
/// contracts and <see cref="JsonElement"/>; a field is optional unless it is <c>required</c>, and null counts as absent.
/// </remarks>
/// <param name="limits">The depth of the body and the length of its lists.</param>
/// <param name="faults">Takes the faults.</param>
/// <param name="concrete">The contract to read wherever its abstract base is declared, as the route chooses a model's.</param>
internal sealed class ContractReader(Limits limits, Faults faults, Type? concrete = null)
{
    private readonly List<double> _numbers = [];

    public T Read<T>(ReadOnlyMemory<byte> body) => (T)Read(typeof(T), body);

    /// <exception cref="RefusalException">The body is no JSON object, or has too many faults to go on.</exception>
    public object Read(Type contract, ReadOnlyMemory<byte> body)
    {
        var json = new Utf8JsonReader(JsonBody.Decode(body).Span, new JsonReaderOptions { MaxDepth = limits.JsonDepth });
        try
        {
            json.Read();
            object request = json.TokenType == JsonTokenType.StartObject
                ? ReadFields(ref json, ContractShape.Of(contract), variant: null)
                : throw JsonBody.Fault($"is {Seen(ref json)}; it must be {ContractShape.Of(contract).Allowed}.");

            // Anything after the object makes the reader throw.
            json.Read();
            return request;
        }
        catch (JsonException failure)
        {
            throw JsonBody.Malformed(failure, limits.JsonDepth);
        }
        catch (InvalidOperationException)
        {
            throw JsonBody.Fault(Invariant($"has a string whose \\u escapes are no valid Unicode, near byte {json.TokenStartIndex + 1}."));
        }
    }

    private static string Seen(ref Utf8JsonReader json) => json.TokenType switch
    {
        JsonTokenType.StartObject => "an object",
        JsonTokenType.StartArray => "a list",
        JsonTokenType.String => $"\"{Faults.Shorten(json.GetString()!)}\"",
        _ => Faults.Shorten(Encoding.UTF8.GetString(json.ValueSpan)),
    };

    private static bool IsFinite(ref Utf8JsonReader json, out double value)
    {
        value = double.NaN;
        return json.TokenType == JsonTokenType.Number && json.TryGetDouble(out value) && double.IsFinite(value);
    }

    // Takes a copy of the reader, which stays where it is.
    private static int Length(Utf8JsonReader list)
    {
        int count = 0;
        for (; list.Read() && list.TokenType != JsonTokenType.EndArray; count++)
        {
            list.Skip();
        }

        return count;
    }

    private static int IndexOf(ref Utf8JsonReader json, Field[] fields)
    {
        for (int i = 0; i < fields.Length; i++)
        {
            if (json.ValueTextEquals(fields[i].Utf8Name))
            {
                return i;
            }
        }

        return -1;
    }

    private static bool TryChoose<T>(ref Utf8JsonReader json, (string Name, T Value)[] choices, out (string Name, T Value) chosen)
    {
        foreach (var choice in json.TokenType == JsonTokenType.String ? choices : [])
        {
            if (json.ValueTextEquals(choice.Name))
            {
                chosen = choice;
                return true;
            }
        }

        chosen = default;
        return false;
    }

    private object? ReadValue(ref Utf8JsonReader json, Slot slot)
    {
        switch (slot.Kind, json.TokenType)
        {
            case (_, JsonTokenType.Null) when slot.MayBeNull:
                return null;
            case (SlotKind.Number, _) when IsFinite(ref json, out double number):
                return number;
            case (SlotKind.WholeNumber, _) when IsFinite(ref json, out double number) && double.IsInteger(number):
                // 1e6 and 2.0 are whole too. One beyond the range of long is beyond every limit.
                return json.TryGetInt64(out long exact) ? exact : Math.Abs(number) < 9e18 ? (long)number : Reject(ref json, slot, "a whole number within its limit, and this one is far too large");
            case (SlotKind.Flag, JsonTokenType.True or JsonTokenType.False):
                return json.GetBoolean();
            case (SlotKind.Text, JsonTokenType.String):
                return json.GetString();
            case (SlotKind.Choice, _) when TryChoose(ref json, slot.Choices, out var choice):
                return choice.Value;
            case (SlotKind.List, JsonTokenType.StartArray):
                return ReadList(ref json, slot);
            case (SlotKind.Object, JsonTokenType.StartObject):
                ContractShape shape = ContractShape.Of(slot.Type == concrete?.BaseType ? concrete : slot.Type);
                return shape.Variants.Length > 0 ? ReadVariant(ref json, shape) : ReadFields(ref json, shape, variant: null);
            case (SlotKind.AnyJson, _):
                return JsonElement.ParseValue(ref json);
            default:
                return Reject(ref json, slot, Allowed(slot));
        }
    }

    private object? Reject(ref Utf8JsonReader json, Slot slot, string allowed)
    {
        Unread($"is {Seen(ref json)}; it must be {allowed}.");
        json.Skip();
        return slot.StandIn;
    }

    private object? ReadList(ref Utf8JsonReader json, Slot slot)
    {
        Slot element = slot.Element!;
        long most = slot.Cap is null ? long.MaxValue : limits[slot.Cap.Limit] + slot.Cap.Extra;
        List<object?>? items = element is { Kind: SlotKind.Number, MayBeNull: false } ? null : [];
        _numbers.Clear();

        // A matrix that is too large is one fault, not one for each row.
        bool hopeless = element.Kind == SlotKind.List && Length(json) > most;
        int count = 0;
        for (; json.Read() && json.TokenType != JsonTokenType.EndArray; count++)
        {
            if (hopeless || count >= most)
            {
                json.Skip();
            }
            else if (items is null && IsFinite(ref json, out double number))
            {
                _numbers.Add(number);
            }
            else
            {
                faults.Enter(count);
                object? item = ReadValue(ref json, element);
                faults.Leave();
                items?.Add(item);
                _numbers.Add(double.NaN);
            }
        }

        if (count > most)
        {
            Unread(Invariant($"has {count} entries; {limits.Allowance(slot.Cap!.Limit)}"));
            return slot.StandIn;
        }

        return items is null ? _numbers.ToArray() : Typed(items, slot.Type);
    }

    private static Array Typed(List<object?> items, Type arrayType)
    {
        var array = Array.CreateInstanceFromArrayType(arrayType, items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            array.SetValue(items[i], i);
        }

        return array;
    }

    // The discriminator may stand anywhere, so a copy of the reader looks ahead for it.
    private object? ReadVariant(ref Utf8JsonReader json, ContractShape shape)
    {
        Utf8JsonReader ahead = json;
        while (ahead.Read() && ahead.TokenType == JsonTokenType.PropertyName && !ahead.ValueTextEquals(ContractShape.Discriminator))
        {
            ahead.Skip();
        }

        bool present = ahead.TokenType == JsonTokenType.PropertyName && ahead.Read();
        if (present && TryChoose(ref ahead, shape.Variants, out var variant))
        {
            return ReadFields(ref json, ContractShape.Of(variant.Value), variant.Name);
        }

        Unread($"is {(present ? Seen(ref ahead) : "missing")}; it must be one of {shape.VariantNames}.", ContractShape.Discriminator);
        json.Skip();
        return null;
    }

    private object ReadFields(ref Utf8JsonReader json, ContractShape shape, string? variant)
    {
        object contract = shape.Create!();
        Field[] fields = shape.Fields;
        ulong seen = 0;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            // The discriminator has the bit after the fields'.
            int index = variant is not null && json.ValueTextEquals(ContractShape.Discriminator) ? fields.Length : IndexOf(ref json, fields);
            if (index < 0 || (seen & (1UL << index)) != 0)
            {
                faults.Add(Faults.Shorten(json.GetString()!) is { Length: > 0 } name ? name : "\"\"", index >= 0
                    ? "is given twice; it may stand only once."
                    : $"is not a field {(variant is null ? "here" : $"of type {variant}")}; the fields are {shape.FieldNames}.");
                StopIfFull();
            }
            else
            {
                seen |= 1UL << index;
                if (index < fields.Length)
                {
                    ReadField(ref json, fields[index], contract);
                    continue;
                }
            }

            json.Skip();
        }

        for (int i = 0; i < fields.Length; i++)
        {
            if (fields[i].IsRequired && (seen & (1UL << i)) == 0)
            {
                faults.Enter(fields[i].Name);
                Unread($"is missing; it must be {Allowed(fields[i].Slot)}.");
                faults.Leave();
                Assign(fields[i], contract, fields[i].Slot.StandIn);
            }
        }

        return contract;
    }

    private void ReadField(ref Utf8JsonReader json, Field field, object contract)
    {
        json.Read();
        faults.Enter(field.Name);
        Assign(field, contract, json.TokenType == JsonTokenType.Null && !field.IsRequired ? null : ReadValue(ref json, field.Slot));
        faults.Leave();
    }

    private static void Assign(Field field, object contract, object? value)
    {
        if (value is not null)
        {
            field.Set(contract, value);
        }
    }

    private string Allowed(Slot slot) => slot.Type == concrete?.BaseType ? ContractShape.Of(concrete).Allowed : slot.Allowed;

    private void Unread(string reason, string field = "")
    {
        faults.Unread(reason, field);
        StopIfFull();
    }

    private void StopIfFull()
    {
        if (faults.IsFull)
        {
            faults.ThrowIfAny();
        }
    }
}
