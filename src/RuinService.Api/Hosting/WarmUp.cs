using System.Text.Json;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;
using RuinService.Api.Families;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using RuinService.Core;

namespace RuinService.Api.Hosting;

/// <summary>The <c>WarmUp</c> section of the configuration.</summary>
internal sealed class WarmUpOptions
{
    /// <summary>Whether to answer every example once before reporting ready.</summary>
    public bool Enabled { get; set; } = true;
}

/// <summary>Answers every example before the service reports ready, so that no caller waits for the compiler.</summary>
/// <remarks>It has a solver and a catalogue of its own, and so leaves no trace in the cache or in the solver's metrics.</remarks>
internal sealed class WarmUp(IOptions<WarmUpOptions> options, IHostApplicationLifetime lifetime, IServer server) : BackgroundService, IHealthCheck
{
    // The framework's own code is optimised only after 30 calls.
    private const int Repeats = 80;

    private volatile bool _done = !options.Value.Enabled;

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(
        lifetime.ApplicationStopping.IsCancellationRequested ? HealthCheckResult.Unhealthy("Stopping.")
        : _done ? HealthCheckResult.Healthy()
        : HealthCheckResult.Unhealthy("Warming up."));

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        _done ? Task.CompletedTask : Task.Factory.StartNew(() => AnswerExamples(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void AnswerExamples(CancellationToken stopping)
    {
        WaitHandle.WaitAny([lifetime.ApplicationStarted.WaitHandle, stopping.WaitHandle]);
        SelfProbe.Repeat(server.Features.Get<IServerAddressesFeature>()?.Addresses ?? [], Repeats);

        var solver = new RuinSolver();
        QuestionOperation[] operations = [.. from question in Question.All from family in Family.All select new QuestionOperation(family, question, solver, new Limits())];
        var catalogue = new Catalogue(operations, [], NullLogger<Catalogue>.Instance);
        foreach (QuestionOperation operation in Enumerable.Repeat(operations[0], Repeats).Concat(operations))
        {
            var example = new Submission(operation.Route, JsonSerializer.SerializeToUtf8Bytes(operation.Example()));
            ReplyJson.ToUtf8(catalogue.TryPrepare(example, out Calculation? calculation, out Refusal? refusal) ? calculation.Run(null, stopping) : refusal);
        }

        _done = true;
    }
}
