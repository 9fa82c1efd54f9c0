using System.Diagnostics;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs.Storage;
using RuinService.Api.Replies;
using RuinService.Api.Telemetry;
using static System.FormattableString;

namespace RuinService.Api.Jobs.Scheduling;

/// <summary>Makes one attempt at a job: calculates, reports progress, and stores the result.</summary>
internal sealed partial class JobRunner(JobLedger ledger, Catalogue catalogue, IOptions<JobOptions> options, TimeProvider clock, ILogger<JobRunner> log)
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan StoreRetry = TimeSpan.FromSeconds(1);

    private readonly JobOptions _options = options.Value;

    /// <param name="id">The job.</param>
    /// <param name="recovering">Whether the replica that last ran the job is known to have stopped.</param>
    /// <param name="stopping">Cancelled when this replica shuts down.</param>
    /// <exception cref="OperationCanceledException">The job was handed back, to be run again.</exception>
    public async Task RunAsync(string id, bool recovering, CancellationToken stopping)
    {
        try
        {
            if (await ledger.BeginAsync(id, recovering, stopping) is JobAttempt attempt)
            {
                await AttemptAsync(attempt, stopping);
            }
        }
        catch (JobStoreException failure)
        {
            // The row is still unfinished, so the reconciler will schedule the job again.
            LogPostponed(id, failure.Message);
        }
    }

    private async Task AttemptAsync(JobAttempt attempt, CancellationToken stopping)
    {
        using Activity? span = ServiceTelemetry.Source.StartActivity("job", ActivityKind.Consumer)?.SetTag("ruin.job.id", attempt.Id).SetTag("ruin.job.attempt", attempt.Number);
        try
        {
            Outcome? outcome = attempt.Number > _options.MaxAttempts
                ? Failure(Invariant($"The job was started {_options.MaxAttempts} times, and each time its replica was lost (setting Jobs:MaxAttempts). A smaller request may need less memory."))
                : await CalculateAsync(attempt, stopping);
            if (outcome is not null && await StoreAsync(attempt, outcome, stopping))
            {
                LogFinished(attempt.Id, attempt.Request.Route, outcome.Status, attempt.Number);
            }
        }
        catch (OperationCanceledException)
        {
            await ledger.HandBackAsync(attempt);
            throw;
        }
    }

    // Null if the job is no longer this attempt's.
    private async Task<Outcome?> CalculateAsync(JobAttempt attempt, CancellationToken stopping)
    {
        using var timeLimit = new CancellationTokenSource(_options.TimeLimit, clock);
        using var work = CancellationTokenSource.CreateLinkedTokenSource(timeLimit.Token, stopping);
        var progress = new LatestProgress();
        Task<Outcome> calculation = JobThread.RunAsync(() => Calculate(attempt.Request, progress, work.Token));
        while (await Task.WhenAny(calculation, Task.Delay(Heartbeat, clock, CancellationToken.None)) != calculation)
        {
            if (!await IsStillOursAsync(attempt, progress.Share))
            {
                await work.CancelAsync();
            }
        }

        try
        {
            return await calculation;
        }
        catch (OperationCanceledException)
        {
            stopping.ThrowIfCancellationRequested();
            return timeLimit.IsCancellationRequested
                ? Failure(Invariant($"The job ran past its time limit of {_options.TimeLimit.TotalSeconds} s (setting Jobs:TimeLimit). Ask for fewer paths or points, or a looser tolerance."))
                : null;
        }
    }

    private Outcome Calculate(Submission request, IProgress<double> progress, CancellationToken cancellation)
    {
        if (!catalogue.TryPrepare(request, out Calculation? calculation, out Refusal? refusal))
        {
            return Outcome.Of(refusal);
        }

        Reply reply = calculation.Run(progress, cancellation);
        try
        {
            return Outcome.Of(reply);
        }
        catch (Exception failure)
        {
            return Outcome.Of(catalogue.Explain(failure, calculation.Operation));
        }
    }

    private async Task<bool> IsStillOursAsync(JobAttempt attempt, double progress)
    {
        try
        {
            return await ledger.BeatAsync(attempt, progress, CancellationToken.None);
        }
        catch (JobStoreException)
        {
            // The work goes on while the database is away.
            return true;
        }
    }

    private async Task<bool> StoreAsync(JobAttempt attempt, Outcome outcome, CancellationToken stopping)
    {
        while (true)
        {
            try
            {
                return await ledger.FinishAsync(attempt, Math.Min(attempt.Number, _options.MaxAttempts), outcome.Status, outcome.Json);
            }
            catch (JobStoreException)
            {
                await Task.Delay(StoreRetry, clock, stopping);
            }
        }
    }

    private static Outcome Failure(string detail) => Outcome.Of(Refusal.Of(StatusCodes.Status422UnprocessableEntity, detail));

    [LoggerMessage(LogLevel.Information, "Job {JobId} for {Route} finished with {StatusCode} at attempt {Attempt}")]
    private partial void LogFinished(string jobId, string route, int statusCode, int attempt);

    [LoggerMessage(LogLevel.Warning, "Job {JobId} is postponed. {Fault}")]
    private partial void LogPostponed(string jobId, string fault);

    private sealed record Outcome(int Status, byte[] Json)
    {
        public static Outcome Of(Reply reply) => new((reply as Refusal)?.Status ?? StatusCodes.Status200OK, ReplyJson.ToUtf8(reply));
    }

    // Reports come from several threads and not in order. One that a race loses is made up for by the next.
    private sealed class LatestProgress : IProgress<double>
    {
        private double _share;

        public double Share => Volatile.Read(ref _share);

        public void Report(double value)
        {
            if (value > Share)
            {
                Volatile.Write(ref _share, Math.Min(value, 1));
            }
        }
    }
}
