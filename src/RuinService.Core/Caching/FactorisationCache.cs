namespace RuinService.Core.Caching;

/// <summary>Something costly to compute that the cache may hold. It must be safe to share between threads.</summary>
internal interface ICacheable
{
    /// <summary>The memory that it keeps alive.</summary>
    long Bytes { get; }
}

/// <summary>Holds factorisations within a byte budget, drops the least recently used, and computes a missing one once however many ask.</summary>
/// <remarks>Not <c>MemoryCache</c>: when that is full it refuses the newest entry, and it lets concurrent callers each compute.</remarks>
internal sealed class FactorisationCache(long capacityBytes)
{
    // The key, the task and the two nodes that index an entry.
    private const int Overhead = 400;

    private readonly Lock _gate = new();
    private readonly Dictionary<object, Entry> _entries = [];
    private readonly LinkedList<Entry> _byUse = [];

    public long Bytes { get; private set; }

    /// <summary>The cached value for a key with value equality, computed on this thread if no other is doing so.</summary>
    public T GetOrAdd<T>(object key, Func<T> compute, out bool hit, CancellationToken cancellation)
        where T : class, ICacheable
    {
        while (true)
        {
            Entry entry = Find(key, out hit);
            if (!hit)
            {
                return Fill(entry, compute);
            }

            // Null means that its owner failed or hung up, which is no answer for this caller.
            entry.Result.Task.Wait(cancellation);
            if (entry.Result.Task.Result is T value)
            {
                return value;
            }
        }
    }

    private Entry Find(object key, out bool found)
    {
        lock (_gate)
        {
            found = _entries.TryGetValue(key, out Entry? entry);
            if (entry is null)
            {
                return _entries[key] = new Entry(key);
            }

            if (entry.Use is { } use)
            {
                _byUse.Remove(use);
                _byUse.AddLast(use);
            }

            return entry;
        }
    }

    private T Fill<T>(Entry entry, Func<T> compute)
        where T : class, ICacheable
    {
        T? value = null;
        try
        {
            return value = compute();
        }
        finally
        {
            Settle(entry, value);
            entry.Result.SetResult(value);
        }
    }

    private void Settle(Entry entry, ICacheable? value)
    {
        entry.Bytes = (value?.Bytes ?? 0) + Overhead;
        lock (_gate)
        {
            if (value is null || entry.Bytes > capacityBytes)
            {
                _entries.Remove(entry.Key);
                return;
            }

            entry.Use = _byUse.AddLast(entry);
            Bytes += entry.Bytes;
            while (Bytes > capacityBytes && _byUse.First is { Value: var oldest })
            {
                _byUse.RemoveFirst();
                _entries.Remove(oldest.Key);
                Bytes -= oldest.Bytes;
            }
        }
    }

    private sealed class Entry(object key)
    {
        public object Key => key;

        public TaskCompletionSource<ICacheable?> Result { get; } = new();

        public LinkedListNode<Entry>? Use { get; set; }

        public long Bytes { get; set; }
    }
}
