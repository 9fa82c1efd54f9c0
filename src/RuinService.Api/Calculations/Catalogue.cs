using System.Collections.Frozen;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using RuinService.Api.Binding;
using RuinService.Api.Replies;
using RuinService.Core;

namespace RuinService.Api.Calculations;

/// <summary>Turns a route and a body into a refusal or a calculation. It knows nothing of the connection, so jobs and batches use it too.</summary>
internal sealed partial class Catalogue(IEnumerable<Operation> operations, IEnumerable<ICalculationObserver> observers, ILogger<Catalogue> logger)
{
    private readonly FrozenDictionary<string, Operation> _byRoute = operations.ToFrozenDictionary(operation => operation.Route, StringComparer.OrdinalIgnoreCase);

    /// <summary>In the order of registration.</summary>
    public IReadOnlyList<Operation> Operations { get; } = [.. operations];

    public ICalculationObserver[] Observers { get; } = [.. observers];

    /// <summary>The operation at a route, whatever its query string.</summary>
    public Operation? Find(string route) => _byRoute.GetValueOrDefault(route.IndexOf('?', StringComparison.Ordinal) is >= 0 and int query ? route[..query] : route);

    public bool TryPrepare(Submission submission, [NotNullWhen(true)] out Calculation? calculation, [NotNullWhen(false)] out Refusal? refusal)
    {
        (calculation, refusal) = (null, null);
        if (Find(submission.Route) is not Operation operation)
        {
            refusal = Refusal.Of(StatusCodes.Status404NotFound, $"There is no calculation at {Faults.Shorten(submission.Route)}. A route reads /v1/{{family}}/{{question}}.");
            return false;
        }

        try
        {
            calculation = new Calculation(operation, operation.Prepare(submission, this), this);
            return true;
        }
        catch (Exception failure)
        {
            refusal = Explain(failure, operation);
            return false;
        }
    }

    /// <summary>Reads back what <see cref="ReplyJson.ToUtf8"/> wrote for a reply from this route. For a refusal, see <see cref="Refusal.FromJson"/>.</summary>
    public Reply ReadReply(string route, ReadOnlySpan<byte> json) =>
        (Reply)JsonSerializer.Deserialize(json, (Find(route) ?? throw new ArgumentException($"No operation is at {route}.", nameof(route))).ReplyType, ReplyJson.Options)!;

    /// <summary>The refusal that stands for an exception. One that nobody foresaw is logged as well.</summary>
    public Refusal Explain(Exception failure, Operation operation)
    {
        switch (failure)
        {
            case RefusalException refused:
                return refused.Refusal;
            case InvalidModelException fault:
                return Refusal.Invalid(fault.Field, fault.Reason);
            case UnanswerableException:
                return Refusal.Of(StatusCodes.Status422UnprocessableEntity, failure.Message);
            default:
                LogBreakdown(failure, operation.Route);
                return Refusal.Breakdown;
        }
    }

    [LoggerMessage(LogLevel.Error, "The calculation at {Route} broke down")]
    private partial void LogBreakdown(Exception failure, string route);
}
