using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RuinService.Api.Replies;

/// <summary>Writes a list of numbers in one piece, with <see cref="ShortestDouble"/>.</summary>
internal class NumberListConverter : JsonConverter<IReadOnlyList<double>>
{
    public override IReadOnlyList<double> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        List<double> values = reader.TokenType == JsonTokenType.StartArray ? [] : throw new JsonException("A list of numbers was expected.");
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            values.Add(reader.GetDouble());
        }

        return values;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<double> value, JsonSerializerOptions options)
    {
        using var buffer = new PooledBuffer((value.Count + 1) * ShortestDouble.Room);
        writer.WriteRawValue(Format(value, buffer.GetSpan()), skipInputValidation: true);
    }

    protected virtual ReadOnlySpan<byte> Format(IReadOnlyList<double> list, Span<byte> text)
    {
        var errors = list as RoundedErrors;
        int length = 0;
        foreach (double number in NumberLists.AsSpan(errors?.Exact ?? list))
        {
            text[length++] = (byte)',';
            length += errors is null ? ShortestDouble.Write(NumberLists.Finite(number), text[length..]) : ShortestDouble.WriteRoundedUp(NumberLists.Finite(number), text[length..]);
        }

        length = Math.Max(length, 1);
        text[0] = (byte)'[';
        text[length] = (byte)']';
        return text[..(length + 1)];
    }
}

/// <summary>Keeps the text of the last axis: a pricing loop asks many models over one grid, and writing it costs as much as solving a small one.</summary>
internal sealed class AxisConverter : NumberListConverter
{
    private const int MostPoints = 3000;

    private Formatted _last = new([], [.. "[]"u8]);

    protected override ReadOnlySpan<byte> Format(IReadOnlyList<double> list, Span<byte> text)
    {
        if (list.Count > MostPoints)
        {
            return base.Format(list, text);
        }

        Formatted last = _last;
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(NumberLists.AsSpan(list));
        return bits.SequenceEqual(last.Bits) ? last.Text : (_last = new Formatted([.. bits], [.. base.Format(list, text)])).Text;
    }

    private sealed record Formatted(long[] Bits, byte[] Text);
}
