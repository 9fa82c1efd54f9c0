using System.Text.Json;
using System.Text.Json.Serialization;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Batches;

/// <summary>Many questions, each answered on its own.</summary>
internal sealed record BatchRequest
{
    /// <summary>The questions. A faulty one does not fail the others.</summary>
    [Limited(Limit.BatchItems)]
    public required JsonElement[] Requests { get; init; }
}

/// <summary>One question of a batch.</summary>
internal sealed record BatchItem
{
    /// <summary>The family and question, as the path of their own operation.</summary>
    public required string Route { get; init; }

    /// <summary>The body that this route takes.</summary>
    public required JsonElement Request { get; init; }
}

/// <summary>The answers to a batch.</summary>
internal sealed record BatchReply : Reply
{
    /// <summary>One for each request, in the order asked.</summary>
    public required IReadOnlyList<BatchResult> Results { get; init; }
}

/// <summary>What one request would have got on its own.</summary>
internal sealed record BatchResult
{
    /// <summary>The HTTP status.</summary>
    public required int Status { get; init; }

    /// <summary>The answer, if the status is 200.</summary>
    [JsonConverter(typeof(AnswerConverter))]
    public Reply? Result { get; init; }

    /// <summary>Why there is no answer, if the status is not 200.</summary>
    public Refusal? Problem { get; init; }

    public static BatchResult From(Reply reply) =>
        reply is Refusal refusal ? new() { Status = refusal.Status, Problem = refusal } : new() { Status = StatusCodes.Status200OK, Result = reply };
}

/// <summary>Writes an answer as its own route does, with no discriminator, and knows it again by its fields.</summary>
internal sealed class AnswerConverter : JsonConverter<Reply>
{
    public override Reply? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var answer = JsonElement.ParseValue(ref reader);
        return answer.TryGetProperty("curves", out _) ? answer.Deserialize<CurvesReply>(options)
            : answer.TryGetProperty("paths", out _) ? answer.Deserialize<PathsReply>(options)
            : answer.Deserialize<LundbergReply>(options);
    }

    public override void Write(Utf8JsonWriter writer, Reply value, JsonSerializerOptions options) => JsonSerializer.Serialize(writer, value, value.GetType(), options);
}
