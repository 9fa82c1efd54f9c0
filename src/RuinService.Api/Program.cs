using RuinService.Api.Access;
using RuinService.Api.Calculations;
using RuinService.Api.Hosting;
using RuinService.Api.Jobs;
using RuinService.Api.OpenApi;
using RuinService.Api.Telemetry;

SettingFaults.ExitOnFault();
WebApplicationBuilder builder = HostSetup.CreateBuilder(args);
builder.Services.AddLogs();
builder.Services.AddHealth();
builder.Services.AddCalculations();
builder.Services.AddOpenApiDocument();
builder.Services.AddJobs();
builder.Services.AddAccess(builder.Configuration);
builder.Services.AddTelemetry(builder.Configuration);

WebApplication app = builder.Build();
app.UseRequestLog();
app.UseProblems();
app.UseOpenApiDocument();
app.UseAccess();
app.MapHealth();
app.MapTelemetry();
app.MapJobs();
app.MapCalculations();
app.Run();
