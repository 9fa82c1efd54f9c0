using System.Diagnostics.Metrics;
using RuinService.Api.Calculations;
using RuinService.Api.Jobs.Scheduling;
using RuinService.Core;

namespace RuinService.Api.Telemetry;

/// <summary>How full the queue, the job table and the cache are. Read only when metrics are collected.</summary>
internal sealed class LoadGauges(IMeterFactory meters, CalculationQueue queue, JobReconciler jobs, RuinSolver solver) : IHostedService
{
    public Task StartAsync(CancellationToken cancellationToken)
    {
        Meter meter = meters.Create(ServiceTelemetry.Name);
        meter.CreateObservableGauge("ruin.queue.depth", () => queue.Waiting, description: "Plain requests that wait for a worker.");
        meter.CreateObservableGauge("ruin.queue.running", () => queue.Running, description: "Plain requests at work.");
        meter.CreateObservableGauge("ruin.jobs.queued", () => jobs.Queued, description: "Queued jobs, over all replicas.");
        meter.CreateObservableGauge("ruin.jobs.running", () => jobs.Running, description: "Running jobs, over all replicas.");
        meter.CreateObservableGauge("ruin.cache.size", () => solver.CachedBytes, "By", "The memory that cached factorisations take.");
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
