using System.Diagnostics;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using RuinService.Api.Calculations;

namespace RuinService.Api.Telemetry;

/// <summary>OpenTelemetry: metrics for Prometheus always, and traces and metrics by OTLP where an endpoint is configured.</summary>
internal static class ServiceTelemetry
{
    /// <summary>The name of the meter and of the source of spans.</summary>
    public const string Name = "RuinService";

    public static ActivitySource Source { get; } = new(Name);

    public static IServiceCollection AddTelemetry(this IServiceCollection services, IConfiguration configuration)
    {
        services.AddSingleton<ICalculationObserver, CalculationTelemetry>().AddHostedService<LoadGauges>();
        IOpenTelemetryBuilder telemetry = services.AddOpenTelemetry()
            .ConfigureResource(resource => resource
                .AddService("ruin-service", serviceVersion: typeof(ServiceTelemetry).Assembly.GetName().Version?.ToString(3))
                .AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")

                // It costs as much for each request as the duration does, and the queue's gauges say more.
                .AddView("http.server.active_requests", MetricStreamConfiguration.Drop)
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));

        // With nowhere to send them, spans would only cost time.
        if (!string.IsNullOrWhiteSpace(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            telemetry.WithTracing(traces => traces.AddSource(Name).AddAspNetCoreInstrumentation(requests => requests.Filter = IsWork)).UseOtlpExporter();
        }

        return services;
    }

    public static IEndpointConventionBuilder MapTelemetry(this IEndpointRouteBuilder routes) => routes.MapPrometheusScrapingEndpoint("/metrics");

    private static bool IsWork(HttpContext context) => context.Request.Path.StartsWithSegments("/v1", StringComparison.OrdinalIgnoreCase);
}
