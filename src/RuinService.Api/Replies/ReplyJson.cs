using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace RuinService.Api.Replies;

/// <summary>The JSON conventions of the service: camelCase, kebab-case choices, and nulls left out unless a contract says otherwise.</summary>
internal static class ReplyJson
{
    /// <summary>The replies to questions have generated metadata; any other contract falls back on reflection.</summary>
    public static JsonSerializerOptions Options { get; } = Create();

    public static void Write(Reply reply, IBufferWriter<byte> output)
    {
        using var writer = new Utf8JsonWriter(output, new JsonWriterOptions { Encoder = Options.Encoder, SkipValidation = true });
        JsonSerializer.Serialize(writer, reply, reply.GetType(), Options);
    }

    public static byte[] ToUtf8(Reply reply)
    {
        using var buffer = new PooledBuffer();
        Write(reply, buffer);
        return buffer.Written.ToArray();
    }

    /// <summary>Sets the conventions on options that the framework owns.</summary>
    public static void Apply(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.NumberHandling = JsonNumberHandling.Strict;

        // Messages quote values and use Greek letters, and must be readable in a terminal. Replies are never HTML, and say so with nosniff.
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower));
        options.Converters.Add(new NumberListConverter());
    }

    private static JsonSerializerOptions Create()
    {
        var options = new JsonSerializerOptions { TypeInfoResolver = JsonTypeInfoResolver.Combine(ReplyContext.Default, new DefaultJsonTypeInfoResolver()) };
        Apply(options);
        options.MakeReadOnly();
        return options;
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(CurvesReply))]
[JsonSerializable(typeof(LundbergReply))]
[JsonSerializable(typeof(PathsReply))]
[JsonSerializable(typeof(Refusal))]
internal sealed partial class ReplyContext : JsonSerializerContext;
