using RuinService.Core.Caching;

namespace RuinService.Core.Engines;

/// <summary>What one question shares with the engines that work on it.</summary>
internal sealed class SolveContext(FactorisationCache? cache = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
{
    private Tally _tally = new();

    /// <summary>To be checked at least every few tens of milliseconds of work.</summary>
    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether every factorisation that the question needed was in the cache; null if it needed none.</summary>
    public bool? CacheHit => _tally.Hits + _tally.Misses == 0 ? null : _tally.Misses == 0;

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
        Interlocked.Increment(ref hit ? ref _tally.Hits : ref _tally.Misses);
        return value;
    }

    /// <summary>The results of two like pieces of work. If the first fails, that is the failure seen, whether or not they ran at once.</summary>
    public (T First, T Second) Both<T>(Func<SolveContext, T> first, Func<SolveContext, T> second, bool atOnce)
    {
        if (!atOnce || Environment.ProcessorCount == 1)
        {
            double middle = (Stage.From + Stage.To) / 2;
            return (first(Part(progress, (Stage.From, middle), cancellation)), second(Part(progress, (middle, Stage.To), cancellation)));
        }

        // A thread of its own, since long work on the pool stalls all else that needs the pool.
        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<T> other = Task.Factory.StartNew(() => second(Part(null, Stage, abandon.Token)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            return (first(this), other.GetAwaiter().GetResult());
        }
        finally
        {
            abandon.Cancel();
            ((Task)other).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private SolveContext Part(IProgress<double>? listener, (double From, double To) stage, CancellationToken token) => new(cache, listener, token) { Stage = stage, _tally = _tally };

    private sealed class Tally
    {
        public int Hits;
        public int Misses;
    }
}
