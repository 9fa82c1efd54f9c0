using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;
using Serilog.Settings.Configuration;

namespace RuinService.Api.Hosting;

/// <summary>Serilog, with one line for each request. Levels come from the <c>Serilog</c> section, and <c>Logs:Json</c> makes each line a JSON object.</summary>
internal static class Logs
{
    // ":j" quotes and escapes strings, so a path cannot forge a line.
    private const string Template = "{UtcTimestamp:yyyy-MM-ddTHH:mm:ss.fffZ} {Level:u3} {Message:j}{NewLine}{Exception}";

    public static IServiceCollection AddLogs(this IServiceCollection services) => services.AddSerilog(
        (provider, logger) =>
        {
            var configuration = provider.GetRequiredService<IConfiguration>();
            ITextFormatter format = configuration.GetValue<bool>("Logs:Json")
                ? new RenderedCompactJsonFormatter()
                : new MessageTemplateTextFormatter(Template, CultureInfo.InvariantCulture);
            logger
                .MinimumLevel.Override("Microsoft.AspNetCore", LogEventLevel.Warning)

                // A probe during the warm-up is no error.
                .MinimumLevel.Override("Microsoft.Extensions.Diagnostics.HealthChecks", LogEventLevel.Fatal)
                .ReadFrom.Configuration(configuration, new ConfigurationReaderOptions(typeof(ConsoleLoggerConfigurationExtensions).Assembly, typeof(FileLoggerConfigurationExtensions).Assembly))
                .ReadFrom.Services(provider)
                .WriteTo.Sink(new BufferedSink(format, Console.OpenStandardOutput()));
        },
        preserveStaticLogger: true);

    public static IApplicationBuilder UseRequestLog(this IApplicationBuilder app) => app.UseSerilogRequestLogging(options =>
    {
        options.Logger = app.ApplicationServices.GetRequiredService<Serilog.ILogger>();
        options.MessageTemplate = "{RequestMethod} {RequestPath} responded {StatusCode} in {Elapsed:0.00} ms";
        options.GetLevel = (context, _, failure) =>
            failure is not null || context.Response.StatusCode == StatusCodes.Status500InternalServerError ? LogEventLevel.Error
            : context.Request.Path.StartsWithSegments("/health", StringComparison.Ordinal) ? LogEventLevel.Debug
            : LogEventLevel.Information;
    });
}
