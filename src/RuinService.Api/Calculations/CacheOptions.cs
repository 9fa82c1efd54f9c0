using System.ComponentModel.DataAnnotations;

namespace RuinService.Api.Calculations;

/// <summary>The <c>Cache</c> section of the configuration.</summary>
internal sealed class CacheOptions
{
    /// <summary>The memory that cached factorisations may take; 0 switches the cache off.</summary>
    [Range(0, long.MaxValue)]
    public long Bytes { get; set; } = 256L << 20;
}
