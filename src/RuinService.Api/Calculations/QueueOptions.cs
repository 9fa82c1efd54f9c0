using System.ComponentModel.DataAnnotations;

namespace RuinService.Api.Calculations;

/// <summary>The <c>Queue</c> section of the configuration.</summary>
internal sealed class QueueOptions
{
    /// <summary>Calculations that run at once. More than there are cores, so that a few slow ones do not block the quick.</summary>
    [Range(1, 4096)]
    public int Workers { get; set; } = Math.Max(8, 2 * Environment.ProcessorCount);

    /// <summary>Calculations that may wait for a worker.</summary>
    [Range(0, 1_000_000)]
    public int Capacity { get; set; } = 256;

    /// <summary>How long a caller waits, in the queue and at work together.</summary>
    [Range(typeof(TimeSpan), "00:00:00.001", "1.00:00:00", ParseLimitsInInvariantCulture = true)]
    public TimeSpan Deadline { get; set; } = TimeSpan.FromSeconds(30);
}
