using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Options;
using RuinService.Api.Replies;

namespace RuinService.Api.Calculations;

/// <summary>May answer a valid request in place of the queue, as jobs do for <c>Prefer: respond-async</c>.</summary>
internal interface ICalculationInterceptor
{
    /// <returns>Whether it has written the response.</returns>
    ValueTask<bool> TryTakeOverAsync(HttpContext context, Submission submission, Calculation calculation);
}

/// <summary>The one path of every calculation over HTTP: negotiate, receive, prepare, queue, write.</summary>
internal sealed class CalculationEndpoint(
    Catalogue catalogue,
    CalculationQueue queue,
    ReplyWriter writer,
    IEnumerable<ICalculationInterceptor> interceptors,
    IOptions<Limits> limits)
{
    private readonly ICalculationInterceptor[] _interceptors = [.. interceptors];
    private readonly Limits _limits = limits.Value;

    public async Task HandleAsync(HttpContext context, Operation operation)
    {
        try
        {
            if (await AnswerAsync(context, operation) is Reply reply)
            {
                await writer.WriteAsync(context, reply);
            }
        }
        catch (Exception failure) when (HungUp(context, failure))
        {
            if (!context.Response.HasStarted)
            {
                context.Response.StatusCode = StatusCodes.Status499ClientClosedRequest;
            }

            context.Abort();
        }
    }

    // A reset can surface in a read before the server has cancelled the request.
    private static bool HungUp(HttpContext context, Exception failure) =>
        failure is ConnectionResetException || (failure is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested);

    // Null means that an interceptor has answered.
    private async ValueTask<Reply?> AnswerAsync(HttpContext context, Operation operation)
    {
        if (writer.Unacceptable(context.Request, operation.ReplyType) is Refusal unacceptable)
        {
            return unacceptable;
        }

        Submission submission;
        try
        {
            submission = await operation.ReceiveAsync(context.Request, _limits);
        }
        catch (RefusalException refused)
        {
            return refused.Refusal;
        }
        catch (BadHttpRequestException broken)
        {
            return broken.StatusCode == StatusCodes.Status413PayloadTooLarge ? RequestBody.TooLarge(_limits) : Refusal.Of(broken.StatusCode, broken.Message);
        }

        if (!catalogue.TryPrepare(submission, out Calculation? calculation, out Refusal? refusal))
        {
            return refusal;
        }

        foreach (ICalculationInterceptor interceptor in _interceptors)
        {
            if (await interceptor.TryTakeOverAsync(context, submission, calculation))
            {
                return null;
            }
        }

        return await queue.RunAsync(calculation, context.RequestAborted);
    }
}
