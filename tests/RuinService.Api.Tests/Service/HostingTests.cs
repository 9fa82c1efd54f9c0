using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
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

    [Theory]
    [InlineData("http", 200, 5)]
    [InlineData("http", 400, 0)]
    [InlineData("https", 200, 0)]
    public async Task SelfProbe_OwnAddress_GoesOnWhilePlainHttpAnswers(string scheme, int status, int answered)
    {
        await using var server = await LoopbackServer.StartAsync(async context =>
        {
            context.Response.StatusCode = context.Request.Path == "/health/live" ? status : 404;
            await context.Response.BodyWriter.WriteAsync("Healthy"u8.ToArray());
        });

        Assert.Equal(answered, SelfProbe.Repeat([server.Urls.Single().Replace("http", scheme, StringComparison.Ordinal)], 5));
    }

    [Fact]
    public async Task RequestLog_Calculation_HasOneEventAndProbesHaveNone()
    {
        var sink = new CollectingSink();
        await using ServiceHost host = Logged(sink);

        await host.GetAsync("/health/live");
        await host.PostAsync(Requests.Classical, "{}");

        await Eventually.HoldsAsync(() => !sink.Events.IsEmpty);
        Assert.StartsWith($"\"POST\" \"{Requests.Classical}\" responded 400", Assert.Single(sink.Events).RenderMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public async Task RequestLog_ConnectionResetInTheBody_IsAHangUpAndNoFailure()
    {
        var sink = new CollectingSink();
        await using ServiceHost host = Logged(sink);
        host.Settings["urls"] = "http://127.0.0.1:0";
        host.UseKestrel();
        host.StartServer();
        var address = new Uri(host.Services.GetRequiredService<IServer>().Features.Get<IServerAddressesFeature>().Addresses.Single());

        using (var socket = new Socket(SocketType.Stream, ProtocolType.Tcp))
        {
            await socket.ConnectAsync(IPAddress.Loopback, address.Port);
            await socket.SendAsync(Encoding.ASCII.GetBytes($"POST {Requests.Classical} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n"));

            // "100 Continue" shows that the service has begun to read.
            await socket.ReceiveAsync(new byte[100]);
            socket.Close(0);
        }

        await Eventually.HoldsAsync(() => !sink.Events.IsEmpty);
        Assert.Equal("499", Assert.Single(sink.Events).Properties["StatusCode"].ToString());
    }

    [Theory]
    [InlineData("--unrelated=1", "http://127.0.0.1:5080")]
    [InlineData("--urls=http://127.0.0.1:7", "http://127.0.0.1:7")]
    [InlineData("--http_ports=7", null)]
    [InlineData("--Kestrel:Endpoints:Web:Url=http://127.0.0.1:7", null)]
    public void CreateBuilder_Address_IsLoopbackUnlessOneIsConfigured(string argument, string? urls)
    {
        using var configuration = HostSetup.CreateBuilder([argument]).Configuration;

        Assert.Equal(urls, configuration["urls"]);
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

    private static ServiceHost Logged(CollectingSink sink) => new()
    {
        Settings = { ["Serilog:MinimumLevel:Override:Serilog.AspNetCore"] = "Information" },
        Configure = services => services.AddSingleton<ILogEventSink>(sink),
    };

    private sealed class CollectingSink : ILogEventSink
    {
        public ConcurrentQueue<LogEvent> Events { get; } = [];

        public void Emit(LogEvent logEvent) => Events.Enqueue(logEvent);
    }
}
