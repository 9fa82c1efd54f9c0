using Microsoft.OpenApi;
using RuinService.Api.Replies;
using Swashbuckle.AspNetCore.SwaggerGen;

namespace RuinService.Api.Calculations;

/// <summary>A request apart from HTTP: all that must be kept to run it later or elsewhere.</summary>
/// <param name="Route">The path, with the query string if the operation takes one.</param>
/// <param name="Body">The body as sent.</param>
internal sealed record Submission(string Route, ReadOnlyMemory<byte> Body);

/// <summary>The work that a valid request asks for.</summary>
/// <param name="ReplyValues">About how many values the reply will hold.</param>
/// <param name="Run">Does the work on the calling thread. It may throw <see cref="RefusalException"/> or the solver's exceptions.</param>
internal sealed record Plan(long ReplyValues, Func<IProgress<double>?, CancellationToken, Reply> Run);

/// <summary>One POST route that calculates. Registering it as a service gives it an endpoint, the queue, jobs and every reply format.</summary>
internal abstract class Operation
{
    /// <summary>The path, such as <c>/v1/cat-bond/severity</c>.</summary>
    public abstract string Route { get; }

    /// <summary>The group in the OpenAPI document and in metrics: the family, for a question.</summary>
    public abstract string Group { get; }

    /// <summary>The type of a reply that is no refusal.</summary>
    public abstract Type ReplyType { get; }

    /// <summary>Checks a request without starting its work.</summary>
    /// <exception cref="RefusalException">The request is faulty.</exception>
    public abstract Plan Prepare(Submission submission, Catalogue catalogue);

    /// <summary>Fills in the summary, the parameters and the request body. The replies are described from <see cref="ReplyType"/>.</summary>
    public abstract void Describe(OpenApiOperation description, OperationFilterContext context);

    /// <summary>Takes the submission from an HTTP request; by default its JSON body.</summary>
    /// <exception cref="RefusalException">The body is too large or of the wrong media type.</exception>
    public virtual async ValueTask<Submission> ReceiveAsync(HttpRequest request, Limits limits)
    {
        RequestBody.RequireJson(request);
        return new Submission(Route, await RequestBody.ReadAsync(request, limits));
    }
}
