using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Options;
using Microsoft.Extensions.Primitives;
using RuinService.Api.Access;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs.Scheduling;
using RuinService.Api.Jobs.Storage;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Jobs;

/// <summary>Turns a valid request with <c>Prefer: respond-async</c> into a job. The 202 goes out only after the commit.</summary>
internal sealed class JobIntake(JobStore store, JobReconciler reconciler, IOptions<JobOptions> options, IHostApplicationLifetime lifetime, TimeProvider clock)
    : ICalculationInterceptor
{
    public const string KeyHeader = "Idempotency-Key";
    public const int LongestKey = 255;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    public async ValueTask<bool> TryTakeOverAsync(HttpContext context, Submission submission, Calculation calculation)
    {
        if (!context.Request.Headers.TryGetValue(Preference.Header, out StringValues header) || Preference.Parse(header) is not { RespondAsync: true } preference)
        {
            return false;
        }

        await JobRoutes.AnswerAsync(context, async owner =>
        {
            JobRow job = await AcceptAsync(owner, Key(context.Request), submission, context.RequestAborted);
            job = await WaitAsync(owner, job, preference.Wait, context.RequestAborted);
            context.Response.StatusCode = StatusCodes.Status202Accepted;
            context.Response.Headers.Location = $"{context.Request.PathBase}{JobRoutes.Path}/{job.Id}";
            context.Response.Headers["Preference-Applied"] = Preference.RespondAsyncToken;
            await JobRoutes.WriteAsync(context, job, options.Value);
        });
        return true;
    }

    private static string? Key(HttpRequest request) => request.Headers[KeyHeader] switch
    {
        [] => null,
        [{ Length: > 0 and <= LongestKey } key] when !key.AsSpan().ContainsAnyExceptInRange(' ', '~') => key,
        _ => throw new RefusalException(Refusal.Invalid(KeyHeader, Invariant($"must be sent once, with 1 to {LongestKey} printable ASCII characters."))),
    };

    // Stored, and so fixed for good.
    private static string Hash(Submission submission)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{submission.Route}\n"));
        hash.AppendData(submission.Body.Span);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private async Task<JobRow> AcceptAsync(string owner, string? key, Submission submission, CancellationToken cancellation)
    {
        string hash = Hash(submission);
        JobRow job = await store.AddAsync(owner, key, submission, hash, cancellation) ?? throw new RefusalException(
            Refusal.Of(
                StatusCodes.Status429TooManyRequests,
                Invariant($"The job queue is full; the limit is {options.Value.MaxQueued} unfinished jobs (setting Jobs:MaxQueued).")) with
            { RetryAfter = JobRoutes.Pause });
        if (job.RequestHash != hash)
        {
            throw new RefusalException(
                StatusCodes.Status422UnprocessableEntity,
                $"This {KeyHeader} belongs to job {job.Id}, which had another route or body. Send the same bytes again, or use a new key.");
        }

        reconciler.Wake();
        return job;
    }

    private async Task<JobRow> WaitAsync(string owner, JobRow job, TimeSpan wait, CancellationToken cancellation)
    {
        long start = clock.GetTimestamp();
        wait = wait < options.Value.MaxWait ? wait : options.Value.MaxWait;
        try
        {
            while (job.FinishedAt is null && clock.GetElapsedTime(start) < wait && !lifetime.ApplicationStopping.IsCancellationRequested)
            {
                await Task.Delay(Poll, clock, cancellation);
                job = await store.FindAsync(owner, job.Id, cancellation) ?? job;
            }
        }
        catch (JobStoreException)
        {
            // The job was accepted, and the caller must hear so.
        }

        return job;
    }
}
