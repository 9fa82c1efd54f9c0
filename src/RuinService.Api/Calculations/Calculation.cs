using System.Diagnostics;
using RuinService.Api.Replies;

namespace RuinService.Api.Calculations;

/// <summary>Told of each calculation that ends without being cancelled, on the thread that ran it.</summary>
internal interface ICalculationObserver
{
    void Finished(Operation operation, Reply reply, TimeSpan elapsed);
}

/// <summary>A request that passed its checks and is ready to run.</summary>
internal sealed class Calculation(Operation operation, Plan plan, Catalogue catalogue)
{
    public Operation Operation => operation;

    /// <summary>About how many values the reply will hold.</summary>
    public long ReplyValues => plan.ReplyValues;

    /// <summary>Calculates on this thread. Every failure but cancellation comes back as a <see cref="Refusal"/>.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Reply Run(IProgress<double>? progress, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        Reply reply;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            reply = plan.Run(progress, cancellation);
        }
        catch (Exception failure)
        {
            // A parallel loop may have wrapped the cancellation in another exception.
            cancellation.ThrowIfCancellationRequested();
            reply = catalogue.Explain(failure, operation);
        }

        foreach (ICalculationObserver observer in catalogue.Observers)
        {
            observer.Finished(operation, reply, Stopwatch.GetElapsedTime(start));
        }

        return reply;
    }
}
