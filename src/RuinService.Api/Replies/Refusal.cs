using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.WebUtilities;

namespace RuinService.Api.Replies;

/// <summary>Why there is no answer, as RFC 9457 problem details.</summary>
internal sealed record Refusal : Reply
{
    public const string MediaType = "application/problem+json";

    /// <summary>For an exception that nobody foresaw.</summary>
    public static Refusal Breakdown { get; } = Of(
        StatusCodes.Status422UnprocessableEntity,
        "The calculation broke down on this request, and the service has logged why. Less extreme parameters or another method may work.");

    /// <summary>Always about:blank: the status tells the kind of problem.</summary>
    public required string Type { get; init; }

    /// <summary>The name of the status.</summary>
    public required string Title { get; init; }

    /// <summary>The HTTP status.</summary>
    public required int Status { get; init; }

    /// <summary>What went wrong, and what would work.</summary>
    public required string Detail { get; init; }

    /// <summary>For a 400: each fault under its JSON path, with the value seen and what is allowed. "$" is the body as a whole.</summary>
    public IReadOnlyDictionary<string, string[]>? Errors { get; init; }

    /// <summary>When to try again. It travels as a header.</summary>
    [JsonIgnore]
    public TimeSpan? RetryAfter { get; set; }

    public static Refusal Of(int status, string detail) => new() { Type = "about:blank", Title = ReasonPhrases.GetReasonPhrase(status), Status = status, Detail = detail };

    /// <summary>A 400 with one fault.</summary>
    public static Refusal Invalid(string path, string reason) => Invalid(new Dictionary<string, string[]> { [path] = [reason] });

    /// <summary>A 400 whose detail repeats the first fault, for clients that show nothing else.</summary>
    public static Refusal Invalid(IReadOnlyDictionary<string, string[]> errors, bool complete = true)
    {
        var (path, reasons) = errors.First();
        string others = !complete ? $" The first {errors.Count} faults are under \"errors\"; there may be more."
            : errors.Count > 1 ? $" All {errors.Count} faults are under \"errors\"."
            : "";
        return Of(StatusCodes.Status400BadRequest, $"{(path == "$" ? "The body" : $"{path}:")} {reasons[0]}{others}") with { Errors = errors };
    }

    public static Refusal FromJson(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize<Refusal>(json, ReplyJson.Options)!;
}

/// <summary>Ends the reading, checking or running of a request with a refusal.</summary>
internal sealed class RefusalException(Refusal refusal) : Exception(refusal.Detail)
{
    public RefusalException(int status, string detail)
        : this(Refusal.Of(status, detail))
    {
    }

    public Refusal Refusal => refusal;
}
