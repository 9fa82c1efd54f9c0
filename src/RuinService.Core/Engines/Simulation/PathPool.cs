using System.Runtime.ExceptionServices;

namespace RuinService.Core.Engines.Simulation;

/// <summary>Runs the paths of a walker in blocks on several threads, and adds the blocks up in their own order.</summary>
/// <remarks>
/// The blocks depend only on the number of paths, so the sums are the same to the last bit whatever the threads do.
/// The threads are its own: long work on the thread pool stalls everything else that needs the pool.
/// </remarks>
internal sealed class PathPool
{
    private const long MostBytes = 400L << 20;

    private readonly object _gate = new();
    private readonly Dictionary<long, Tally> _finished = [];
    private readonly Stack<Tally> _spare = [];
    private readonly Walker _walker;
    private readonly Action<double> _report;
    private readonly Tally _total;
    private readonly long _paths;
    private readonly long _blockSize;
    private readonly long _blocks;
    private long _lead;
    private long _started;
    private long _added;
    private ExceptionDispatchInfo? _failure;

    private PathPool(Walker walker, long paths, Action<double> report)
    {
        (_walker, _paths, _report, _total) = (walker, paths, report, walker.NewTally());
        _blockSize = Math.Clamp(paths / 64, 128, 8192);
        _blocks = ((paths - 1) / _blockSize) + 1;
    }

    public static Tally Run(Walker walker, long paths, int threads, Action<double> report) => new PathPool(walker, paths, report).Run(threads);

    private Tally Run(int threads)
    {
        _lead = Math.Clamp(MostBytes / _walker.TallyBytes, 1, 8L * threads);
        ThreadPriority priority = Thread.CurrentThread.Priority;
        Thread[] helpers = [.. Enumerable.Range(1, (int)Math.Min(threads, Math.Min(_lead, _blocks)) - 1).Select(_ => new Thread(Work) { IsBackground = true, Name = "Simulation", Priority = priority })];
        Array.ForEach(helpers, helper => helper.Start());
        Work();
        Array.ForEach(helpers, helper => helper.Join());
        _failure?.Throw();
        return _total;
    }

    private void Work()
    {
        try
        {
            while (Take() is var (block, tally))
            {
                _walker.Run(block * _blockSize, Math.Min(_paths, (block + 1) * _blockSize), tally);
                Hand(block, tally);
            }
        }
        catch (Exception failure)
        {
            // Thrown again on the caller's thread; here it would end the process.
            lock (_gate)
            {
                _failure ??= ExceptionDispatchInfo.Capture(failure);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private (long Block, Tally Tally)? Take()
    {
        lock (_gate)
        {
            while (_failure is null && _started < _blocks && _started - _added >= _lead)
            {
                Monitor.Wait(_gate);
            }

            return _failure is null && _started < _blocks ? (_started++, _spare.TryPop(out Tally? spare) ? spare : _walker.NewTally()) : null;
        }
    }

    private void Hand(long block, Tally tally)
    {
        lock (_gate)
        {
            _finished[block] = tally;
            for (; _finished.Remove(_added, out Tally? next); _added++)
            {
                _total.Absorb(next);
                _spare.Push(next);
            }

            _report((double)_added / _blocks);
            Monitor.PulseAll(_gate);
        }
    }
}
