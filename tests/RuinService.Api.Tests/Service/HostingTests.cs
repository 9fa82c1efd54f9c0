using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using RuinService.Api.Hosting;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace RuinService.Api.Tests.Service;

public sealed class HostingTests
{
    [Fact]
    public async Task Ready_AfterTheWarmUp_IsHealthyAndTheCacheIsStillCold()
    {
        await using var host = new ServiceHost { Settings = { ["WarmUp:Enabled"] = "true" } };
        (await host.GetAsync("/health/live")).Expect(HttpStatusCode.OK);

        await host.Services.GetRequiredService<WarmUp>().ExecuteTask;

        (await host.GetAsync("/health/ready")).Expect(HttpStatusCode.OK);
        Assert.Equal("miss", (await host.PostAsync(Requests.Classical, Requests.Valid)).Header("X-Cache"));
    }

    [Fact]
    public async Task RequestLog_Calculation_HasOneEventAndProbesHaveNone()
    {
        var sink = new CollectingSink();
        await using var host = new ServiceHost
        {
            Settings = { ["Serilog:MinimumLevel:Override:Serilog.AspNetCore"] = "Information" },
            Configure = services => services.AddSingleton<ILogEventSink>(sink),
        };

        await host.GetAsync("/health/live");
        await host.PostAsync(Requests.Classical, "{}");

        await Eventually.HoldsAsync(() => !sink.Events.IsEmpty);
        Assert.StartsWith($"\"POST\" \"{Requests.Classical}\" responded 400", Assert.Single(sink.Events).RenderMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public void BufferedSink_MoreThanItHolds_WritesOrCountsEveryEvent()
    {
        const int Sent = 3 * BufferedSink.Capacity;
        using var output = new MemoryStream();
        using (Logger logger = new LoggerConfiguration().WriteTo.Sink(new BufferedSink(new MessageTemplateTextFormatter("{Message}\n", CultureInfo.InvariantCulture), output)).CreateLogger())
        {
            Parallel.For(0, Sent, _ => logger.Information("1"));
        }

        // A notice starts with the number of events that it stands for.
        string[] lines = Encoding.UTF8.GetString(output.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Sent, lines.Sum(line => int.Parse(line.Split(' ')[0], CultureInfo.InvariantCulture)));
    }

    private sealed class CollectingSink : ILogEventSink
    {
        public ConcurrentQueue<LogEvent> Events { get; } = [];

        public void Emit(LogEvent logEvent) => Events.Enqueue(logEvent);
    }
}
