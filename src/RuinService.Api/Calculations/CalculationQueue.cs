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

                new Thread(() => Work(ticket)) { IsBackground = true, Name = "Solver" }.UnsafeStart();
                _threads++;
            }
        }

        worker?.Hand(ticket);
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

    private void Work(Ticket? ticket)
    {
        using var worker = new Worker();
        while (ticket is not null)
        {
            ticket = Serve(ticket, worker, out bool rests);
            ticket = rests ? worker.Await() : ticket;
        }
    }

    private Ticket? Serve(Ticket ticket, Worker worker, out bool rests)
    {
        Reply? reply = ticket.Run();
        ticket.Outcome.TrySetResult(reply);
        lock (_gate)
        {
            Ticket? next = _waiting.First?.Value;
            rests = next is null && !_stopped;
            if (next is not null)
            {
                _waiting.RemoveFirst();
            }
            else if (rests)
            {
                _idle.Push(worker);
            }
            else
            {
                _threads--;
            }

            return next;
        }
    }

    private sealed class Ticket(Calculation calculation, CancellationToken cancellation)
    {
        // Carries the request's trace to the worker.
        private readonly ExecutionContext? _caller = ExecutionContext.Capture();

        /// <summary>Null if the work was cancelled.</summary>
        public TaskCompletionSource<Reply?> Outcome { get; } = new();

        public LinkedListNode<Ticket>? Place { get; set; }

        public Reply? Run()
        {
            if (_caller is not null)
            {
                ExecutionContext.Restore(_caller);
            }

            try
            {
                return calculation.Run(null, cancellation);
            }
            catch (OperationCanceledException)
            {
                return null;
            }
        }
    }

    private sealed class Worker : IDisposable
    {
        private readonly SemaphoreSlim _handed = new(0);
        private Ticket? _ticket;

        /// <summary>Null ends the worker.</summary>
        public void Hand(Ticket? ticket)
        {
            _ticket = ticket;
            _handed.Release();
        }

        public Ticket? Await()
        {
            _handed.Wait();
            return Interlocked.Exchange(ref _ticket, null);
        }

        public void Dispose() => _handed.Dispose();
    }
}
