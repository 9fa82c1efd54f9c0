using System.Globalization;
using Microsoft.Extensions.Options;
using RuinService.Api.Access;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs.Storage;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Jobs;

/// <summary>The handlers under <c>/v1/jobs</c>.</summary>
internal sealed class JobRoutes(JobStore store, Catalogue catalogue, ReplyWriter writer, IOptions<JobOptions> options)
{
    public const string Path = "/v1/jobs";
    public const int DefaultPage = 50;
    public const int LargestPage = 500;

    /// <summary>How long a refused caller should wait.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(5);

    /// <summary>Runs a handler for the caller that owns the jobs, and writes what it refuses.</summary>
    public static async Task AnswerAsync(HttpContext context, Func<string, Task> handler)
    {
        try
        {
            context.Response.Headers.CacheControl = "no-store";
            await handler(Caller.Of(context).Name);
        }
        catch (RefusalException refused)
        {
            await ReplyWriter.RefuseAsync(context, refused.Refusal);
        }
        catch (JobStoreException down)
        {
            await ReplyWriter.RefuseAsync(context, Refusal.Of(StatusCodes.Status503ServiceUnavailable, $"{down.Message} Plain requests still work.") with { RetryAfter = Pause });
        }
    }

    public static Task WriteAsync(HttpContext context, JobRow job, JobOptions options)
    {
        if (job.FinishedAt is null)
        {
            context.Response.Headers.RetryAfter = "1";
        }

        return context.Response.WriteAsJsonAsync(JobContract.From(job, options), ReplyJson.Options);
    }

    public Task GetAsync(HttpContext context) => AnswerAsync(context, async owner =>
        await WriteAsync(context, await store.FindAsync(owner, Id(context), context.RequestAborted) ?? throw NotFound(), options.Value));

    public Task CancelAsync(HttpContext context) => AnswerAsync(context, async owner =>
        await WriteAsync(context, await store.CancelAsync(owner, Id(context), context.RequestAborted) ?? throw NotFound(), options.Value));

    public Task GetResultAsync(HttpContext context) => AnswerAsync(context, async owner =>
    {
        JobRow job = await store.FindAsync(owner, Id(context), context.RequestAborted) ?? throw NotFound();
        if (job.ResultStatus is null)
        {
            throw new RefusalException(job.Status == JobStatus.Cancelled
                ? Refusal.Of(StatusCodes.Status409Conflict, "The job was cancelled, and has no result.")
                : Refusal.Of(StatusCodes.Status409Conflict, $"The job has not finished. {Path}/{job.Id} tells its progress.") with { RetryAfter = TimeSpan.FromSeconds(1) });
        }

        byte[] json = await store.FindResultAsync(owner, job.Id, context.RequestAborted) ?? throw NotFound();
        await writer.WriteAsync(context, job.Status == JobStatus.Succeeded ? catalogue.ReadReply(job.Route, json) : Refusal.FromJson(json));
    });

    public Task ListAsync(HttpContext context) => AnswerAsync(context, async owner =>
    {
        int limit = Limit(context.Request.Query["limit"]);
        JobRow[] jobs = [.. await store.ListAsync(owner, After(context.Request.Query["after"]), limit + 1, context.RequestAborted)];
        var page = new JobPageContract
        {
            Items = [.. jobs.Take(limit).Select(job => JobContract.From(job, options.Value))],
            Next = jobs.Length > limit ? Invariant($"{context.Request.PathBase}{Path}?limit={limit}&after={jobs[limit - 1].Id}") : null,
        };
        await context.Response.WriteAsJsonAsync(page, ReplyJson.Options);
    });

    private static string Id(HttpContext context) => Guid.TryParse(context.GetRouteValue("id") as string, out Guid id) ? id.ToString() : throw NotFound();

    private static int Limit(string? text) =>
        text is null ? DefaultPage
        : int.TryParse(text, CultureInfo.InvariantCulture, out int limit) && limit is >= 1 and <= LargestPage ? limit
        : throw new RefusalException(Refusal.Invalid("limit", Invariant($"is {Faults.Shorten(text)}; it must be a whole number from 1 to {LargestPage}.")));

    private static string? After(string? text) =>
        text is null ? null
        : Guid.TryParse(text, out Guid id) ? id.ToString()
        : throw new RefusalException(Refusal.Invalid("after", $"is {Faults.Shorten(text)}; it must be the id of the last job on the page before."));

    // The same for a job that never was, one that has expired and another caller's.
    private static RefusalException NotFound() =>
        new(StatusCodes.Status404NotFound, $"You have no such job. {Path} lists yours; a finished job is deleted when it expires.");
}
