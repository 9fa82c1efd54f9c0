using RuinService.Core.Caching;

namespace RuinService.Core.Tests;

public sealed class FactorisationCacheTests
{
    [Fact]
    public void GetOrAdd_PastTheBudget_DropsTheLeastRecentlyUsed()
    {
        var cache = new FactorisationCache(35_000);
        bool Hit(string key)
        {
            cache.GetOrAdd(key, () => new Entry(key == "huge" ? 1_000_000 : 10_000), out bool hit, default);
            Assert.InRange(cache.Bytes, 0, 35_000);
            return hit;
        }

        Assert.Equal([false, false, false, true, false, false, true, true, false], new[] { "a", "b", "c", "a", "d", "huge", "a", "c", "b" }.Select(Hit).ToArray());
    }

    [Fact]
    public async Task GetOrAdd_ManyAtOnceAndTheFirstFails_ComputesOnceMore()
    {
        var cache = new FactorisationCache(1 << 20);
        int computed = 0;
        Entry Compute()
        {
            Thread.Sleep(30);
            return Interlocked.Increment(ref computed) == 1 ? throw new OperationCanceledException() : new Entry(1);
        }

        var faults = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Factory.StartNew(
            () => Record.Exception(() => cache.GetOrAdd("key", Compute, out bool _, default)), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.Equal(2, computed);
        Assert.Single(faults, fault => fault is not null);
    }

    private sealed record Entry(long Bytes) : ICacheable;
}
