using System.ComponentModel.DataAnnotations;

namespace RuinService.Api.Access;

/// <summary>The <c>RateLimit</c> settings, which apply to each caller on each replica.</summary>
internal sealed class RateLimitOptions
{
    public const string Section = "RateLimit";

    /// <summary>How many requests a caller may make in one window. The default is out of a pricing loop's reach.</summary>
    [Range(1, int.MaxValue)]
    public int Requests { get; set; } = 100_000;

    [Range(typeof(TimeSpan), "00:00:01", "1.00:00:00", ParseLimitsInInvariantCulture = true)]
    public TimeSpan Window { get; set; } = TimeSpan.FromSeconds(1);
}
