using System.Diagnostics;
using System.Diagnostics.Metrics;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Telemetry;

/// <summary>Records each calculation, whether plain, in a batch or as a job. Labels come from the routes, never from a caller.</summary>
internal sealed class CalculationTelemetry : ICalculationObserver
{
    private readonly Histogram<double> _duration;
    private readonly Counter<long> _cacheHits;
    private readonly Counter<long> _cacheMisses;
    private readonly Counter<long> _missedTolerances;

    public CalculationTelemetry(IMeterFactory meters)
    {
        Meter meter = meters.Create(ServiceTelemetry.Name);
        _duration = meter.CreateHistogram(
            "ruin.solve.duration",
            "s",
            "The time that a calculation took, without its wait in the queue.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 300] });
        _cacheHits = meter.CreateCounter<long>("ruin.cache.hits", description: "Calculations that found every factorisation in the cache.");
        _cacheMisses = meter.CreateCounter<long>("ruin.cache.misses", description: "Calculations that had to factorise.");
        _missedTolerances = meter.CreateCounter<long>("ruin.tolerance.missed", description: "Answers whose error is above the tolerance asked for.");
    }

    public void Finished(Operation operation, Reply reply, TimeSpan elapsed)
    {
        KeyValuePair<string, object?> family = new("family", operation.Group);
        KeyValuePair<string, object?> route = new("route", operation.Route);
        KeyValuePair<string, object?> outcome = new("outcome", reply is Refusal ? "refused" : "answered");
        _duration.Record(elapsed.TotalSeconds, family, route, outcome);

        // Adding 0 makes the series appear before its first event, which an alert on its increase needs.
        _missedTolerances.Add(reply is CurvesReply { ToleranceMet: false } ? 1 : 0, family);
        if (reply.CacheHit is bool hit)
        {
            _cacheHits.Add(hit ? 1 : 0);
            _cacheMisses.Add(hit ? 0 : 1);
        }

        if (ServiceTelemetry.Source.HasListeners())
        {
            ServiceTelemetry.Source.StartActivity(
                "solve",
                ActivityKind.Internal,
                default(ActivityContext),
                [family, route, outcome, new("method", (reply as CurvesReply)?.Method), new("cache.hit", reply.CacheHit)],
                startTime: DateTimeOffset.UtcNow - elapsed)?.Dispose();
        }
    }
}
