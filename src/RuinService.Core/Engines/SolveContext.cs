using RuinService.Core.Caching;

namespace RuinService.Core.Engines;

/// <summary>What one question shares with the engines that work on it.</summary>
internal sealed class SolveContext(FactorisationCache? cache = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
{
    private int _hits;
    private int _misses;

    /// <summary>To be checked at least every few tens of milliseconds of work.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether every factorisation that the question needed was in the cache; null if it needed none.</summary>
    public bool? CacheHit => _hits + _misses == 0 ? null : _misses == 0;

    /// <summary>The part of the whole question that <see cref="Report"/> now spans. A caller that solves several problems moves it on.</summary>
    public (double From, double To) Stage { get; set; } = (0, 1);

    /// <summary>Tells the caller that this share of the current stage is done.</summary>
    public void Report(double share) => progress?.Report(Stage.From + (share * (Stage.To - Stage.From)));

    /// <summary>A factorisation from the cache, or computed now.</summary>
    /// <param name="key">A record that holds a fingerprint and all else that the value depends on.</param>
    /// <param name="compute">Computes the value.</param>
    public T Cached<T>(object key, Func<T> compute)
        where T : class, ICacheable
    {
        bool hit = false;
        T value = cache is null ? compute() : cache.GetOrAdd(key, compute, out hit, cancellation);
        Interlocked.Increment(ref hit ? ref _hits : ref _misses);
        return value;
    }
}
