using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Claims.Reading;
using static System.FormattableString;

namespace RuinService.Api.Claims;

/// <summary>The query of a fit.</summary>
internal sealed record FitOptions : ReadingOptions
{
    /// <summary>Also return the claims themselves as a distribution. Default false.</summary>
    public bool Empirical { get; init; }

    /// <summary>Reads a query string as the JSON object it stands for, so that its faults are found and worded as any request's are.</summary>
    /// <exception cref="Replies.RefusalException">An option is unknown, repeated or faulty.</exception>
    public static FitOptions Parse(string query, Limits limits)
    {
        var json = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(json))
        {
            writer.WriteStartObject();
            foreach (var pair in new QueryStringEnumerable(query))
            {
                Write(pair.DecodeName().ToString(), pair.DecodeValue().ToString().Trim(), writer);
            }

            writer.WriteEndObject();
        }

        var faults = new Faults();
        var options = new ContractReader(limits, faults).Read<FitOptions>(json.WrittenMemory);
        if (options.Threshold < 0)
        {
            faults.Add("threshold", Interval.NotNegative.Reason(options.Threshold));
        }

        if (options.Years is < 1e-6 or > 1e6)
        {
            faults.Add("years", Invariant($"is {options.Years}; it must be from 1e-6 to 1e6."));
        }

        faults.ThrowIfAny();
        return options;
    }

    private static void Write(string name, string text, Utf8JsonWriter writer)
    {
        Field? field = Array.Find(ContractShape.Of(typeof(FitOptions)).Fields, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        writer.WritePropertyName(field?.Name ?? name);
        switch (field?.Slot.Kind)
        {
            case not null when text.Length == 0:
                writer.WriteNullValue();
                break;
            case SlotKind.Number when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case SlotKind.Flag when bool.TryParse(text, out bool flag):
                writer.WriteBooleanValue(flag);
                break;
            default:
                writer.WriteStringValue(field?.Slot.Kind == SlotKind.Choice ? text.ToLowerInvariant() : text);
                break;
        }
    }
}
