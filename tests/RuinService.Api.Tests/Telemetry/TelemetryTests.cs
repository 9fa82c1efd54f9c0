using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;
using RuinService.Api.Tests.Jobs;
using RuinService.Api.Tests.Processes;

namespace RuinService.Api.Tests.Telemetry;

public sealed class TelemetryTests
{
    // In a process, since all meters of one name within a process are collected together.
    [Fact]
    public async Task Work_IsCountedAndTraced_AndNoKeyIsLoggedOrExported()
    {
        var exported = new ConcurrentDictionary<string, string>();
        await using WebApplication collector = await LoopbackServer.StartAsync(async context =>
        {
            string body = await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync();
            exported.AddOrUpdate(context.Request.Path, body, (_, earlier) => earlier + body);
        });
        using var data = new ScratchDirectory();
        using ServiceProcess service = await ServiceProcess.StartAsync(
            "WarmUp__Enabled=false",
            $"Jobs__DataDirectory={data.Path}",
            "Auth__ApiKeys__ann=hush-right",
            "Serilog__MinimumLevel__Default=Verbose",
            "Serilog__MinimumLevel__Override__Microsoft.AspNetCore=Verbose",
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector.Urls.Single()}",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
            "OTEL_METRIC_EXPORT_INTERVAL=500",
            "OTEL_BSP_SCHEDULE_DELAY=200");
        (await service.Client.AskAsync(("X-Api-Key", "hush-wrong"))).Expect(HttpStatusCode.Unauthorized);
        service.Client.DefaultRequestHeaders.Add("X-Api-Key", "hush-right");

        await service.Client.AskAsync();
        await service.Client.AskAsync();
        string job = await service.Client.SubmitAsync();
        await service.Client.AwaitAsync(job, "succeeded");

        string metrics = (await service.Client.ReadAsync("/metrics")).Expect(HttpStatusCode.OK).Text;
        Assert.Matches(@"ruin_solve_duration_seconds_count\{\S*family=""cramer-lundberg""\S* 3\b", metrics);
        Assert.Matches(@"ruin_cache_hits_total\S* 2\b", metrics);
        Assert.Matches(@"ruin_cache_misses_total\S* 1\b", metrics);
        Assert.Matches(@"ruin_tolerance_missed_total\S* 0\b", metrics);
        Assert.Matches(@"ruin_queue_depth\S* 0\b", metrics);
        Assert.Matches(@"http_server_request_duration_seconds_count\S*status_code=""401""", metrics);

        bool Exported(string signal, params string[] parts) => parts.All(part => exported.GetValueOrDefault(signal, "").Contains(part, StringComparison.Ordinal));
        await Eventually.HoldsAsync(() => Exported("/v1/traces", "ruin-service", $"POST {JobCalls.Route}", "solve", "matrix-analytic", "ruin.job.id"));
        await Eventually.HoldsAsync(() => Exported("/v1/metrics", "ruin.solve.duration", "ruin.jobs.queued"));
        await Eventually.HoldsAsync(() => service.Output.Contains("/metrics", StringComparison.Ordinal));
        Assert.DoesNotContain("hush", string.Concat([service.Output, metrics, .. exported.Values]), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Finished_WithAMissedTolerance_IsCounted()
    {
        await using var host = new ServiceHost();
        var meters = host.Services.GetRequiredService<IMeterFactory>();
        long missed = 0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == meters && instrument.Name == "ruin.tolerance.missed")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => missed += count);
        listener.Start();
        var catalogue = host.Services.GetRequiredService<Catalogue>();
        var answer = (CurvesReply)catalogue.ReadReply(JobCalls.Route, Encoding.UTF8.GetBytes((await host.Client.AskAsync()).Text));

        Assert.Single(catalogue.Observers).Finished(catalogue.Find(JobCalls.Route), answer with { ToleranceMet = false }, TimeSpan.Zero);

        Assert.Equal(1, missed);
    }
}
