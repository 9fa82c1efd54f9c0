using System.Text.Json.Serialization;

namespace RuinService.Api.Replies;

/// <summary>What a calculation gives: an answer or a <see cref="Refusal"/>. Each can be written as JSON and read back.</summary>
internal abstract record Reply
{
    /// <summary>Whether every factorisation came from the cache; null if none was needed. It travels as a header.</summary>
    [JsonIgnore]
    public bool? CacheHit { get; set; }
}
