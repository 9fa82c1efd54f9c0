using Microsoft.Extensions.Options;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Calculations;

/// <summary>The bounded queue for callers who wait. Its workers have their own threads, so that solving never starves HTTP.</summary>
/// <remarks>
/// Not a <c>Channel</c>: work that is cancelled must give up its place at once, and the worker that rested last is woken first,
/// since its caches are warm. The caller's continuation runs on the worker, which saves a thread hop and keeps rendering off the pool.
/// </remarks>
internal sealed class CalculationQueue(IOptions<QueueOptions> options) : IHostedService
{
    private readonly QueueOptions _options = options.Value;
    private readonly Lock _gate = new();
    private readonly LinkedList<Ticket> _waiting = [];
    private readonly Stack<Worker> _idle = [];
    private int _threads;
    private bool _stopped;

    /// <summary>Calculations that wait for a worker.</summary>
    public int Waiting => _waiting.Count;

    /// <summary>Calculations at work.</summary>
    public int Running => Math.Max(0, _threads - _idle.Count);

    /// <summary>The calculation's reply, or a 503 if the queue is full or the deadline passes.</summary>
    /// <exception cref="OperationCanceledException">The caller's token was cancelled, and the work with it.</exception>
    public async Task<Reply> RunAsync(Calculation calculation, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(_options.Deadline);
        var ticket = new Ticket(calculation, deadline.Token);
        if (!TryAdmit(ticket))
        {
            return Refusal.Of(StatusCodes.Status503ServiceUnavailable, "The queue is full. Try again shortly, or send the header \"Prefer: respond-async\" to get a job.") with { RetryAfter = TimeSpan.FromSeconds(1) };
        }

        // The caller is released at once, even if the solver is slow to notice.
        using CancellationTokenRegistration withdrawal = deadline.Token.Register(() => Withdraw(ticket));
        Reply? reply = await ticket.Outcome.Task;
        cancellation.ThrowIfCancellationRequested();
        return reply ?? Refusal.Of(
            StatusCodes.Status503ServiceUnavailable,
            Invariant($"No answer within the deadline of {_options.Deadline.TotalSeconds} s. Ask asynchronously: send the header \"Prefer: respond-async\" to get a job that may run for longer."));
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Lets the idle threads end. The others end once nothing waits; the server cancels what outlasts its own shutdown.</summary>
    public Task StopAsync(CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            _stopped = true;
            for (; _idle.TryPop(out Worker? worker); _threads--)
            {
                worker.Hand(null);
            }
        }

        return Task.CompletedTask;
    }

    private bool TryAdmit(Ticket ticket)
    {
        Worker? worker;
        lock (_gate)
        {
            if (!_idle.TryPop(out worker))
            {
                if (_threads == _options.Workers)
                {
                    ticket.Place = _waiting.Count < _options.Capacity ? _waiting.AddLast(ticket) : null;
                    return ticket.Place is not null;
                }

                worker = new Worker();
                new Thread(hired => Work((Worker)hired!)) { IsBackground = true, Name = "Solver" }.UnsafeStart(worker);
                _threads++;
            }
        }

        worker.Hand(ticket);
        return true;
    }

    private void Withdraw(Ticket ticket)
    {
        lock (_gate)
        {
            if (ticket.Place?.List is not null)
            {
                _waiting.Remove(ticket.Place);
            }
        }

        ticket.Outcome.TrySetResult(null);
    }

    private void Work(Worker worker)
    {
        for (Ticket? ticket = worker.Await(); ticket is not null; ticket = Next(worker))
        {
            ticket.Run();
        }
    }

    // Blocks until there is work. Null ends the worker.
    private Ticket? Next(Worker worker)
    {
        lock (_gate)
        {
            if (_waiting.First?.Value is Ticket next)
            {
                _waiting.RemoveFirst();
                return next;
            }

            if (_stopped)
            {
                _threads--;
                return null;
            }

            _idle.Push(worker);
        }

        return worker.Await();
    }

    private sealed class Ticket(Calculation calculation, CancellationToken cancellation)
    {
        // Carries the request's trace to the worker.
        private readonly ExecutionContext? _caller = ExecutionContext.Capture();

        /// <summary>Null if the work was cancelled.</summary>
        public TaskCompletionSource<Reply?> Outcome { get; } = new();

        public LinkedListNode<Ticket>? Place { get; set; }

        public void Run()
        {
            if (_caller is not null)
            {
                ExecutionContext.Restore(_caller);
            }

            try
            {
                Outcome.TrySetResult(calculation.Run(null, cancellation));
            }
            catch (Exception failure)
            {
                _ = failure is OperationCanceledException ? Outcome.TrySetResult(null) : Outcome.TrySetException(failure);
            }
        }
    }

    // A monitor, since the slim primitives spin before they sleep, and that takes a core from the callers.
    private sealed class Worker
    {
        private readonly Queue<Ticket?> _handed = new(1);

        public void Hand(Ticket? ticket)
        {
            lock (_handed)
            {
                _handed.Enqueue(ticket);
                Monitor.Pulse(_handed);
            }
        }

        public Ticket? Await()
        {
            lock (_handed)
            {
                while (_handed.Count == 0)
                {
                    Monitor.Wait(_handed);
                }

                return _handed.Dequeue();
            }
        }
    }
}
