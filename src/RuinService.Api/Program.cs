using RuinService.Api.Calculations;
using RuinService.Api.Hosting;
using RuinService.Api.OpenApi;

WebApplicationBuilder builder = HostSetup.CreateBuilder(args);
builder.Services.AddLogs();
builder.Services.AddHealth();
builder.Services.AddCalculations();
builder.Services.AddOpenApiDocument();

WebApplication app = builder.Build();
app.UseRequestLog();
app.UseProblems();
app.UseOpenApiDocument();
app.MapHealth();
app.MapCalculations();
app.Run();
