using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;
using RuinService.Api.Hosting;
using RuinService.Api.Jobs.Scheduling;
using RuinService.Api.Jobs.Storage;

namespace RuinService.Api.Jobs;

internal static class JobSetup
{
    public const string Tag = "jobs";
    public const string ListName = "ListJobs";
    public const string GetName = "GetJob";
    public const string ResultName = "GetJobResult";
    public const string CancelName = "CancelJob";

    public static IServiceCollection AddJobs(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddSettings<JobOptions>(JobOptions.Section);
        services.AddSingleton(ChooseDatabase).AddSingleton<JobConnections>().AddSingleton<JobStore>().AddSingleton<JobLedger>();
        services.AddSingleton<JobRunner>().AddSingleton<JobSchedule>();
        services.AddSingleton<JobReconciler>().AddHostedService(provider => provider.GetRequiredService<JobReconciler>());
        services.AddHealthChecks().AddCheck<JobReconciler>(Tag);
        services.AddSingleton<ICalculationInterceptor, JobIntake>().AddSingleton<JobRoutes>();
        services.ConfigureSwaggerGen(document => document.OperationFilter<JobOperationFilter>());
        return services;
    }

    public static RouteGroupBuilder MapJobs(this IEndpointRouteBuilder routes)
    {
        var handlers = routes.ServiceProvider.GetRequiredService<JobRoutes>();
        RouteGroupBuilder jobs = routes.MapGroup(JobRoutes.Path).WithTags(Tag);
        Map(HttpMethods.Get, "", handlers.ListAsync, ListName, "List your jobs, newest first");
        Map(HttpMethods.Get, "/{id}", handlers.GetAsync, GetName, "Read a job's status and progress");
        Map(HttpMethods.Get, "/{id}/result", handlers.GetResultAsync, ResultName, "Read what the plain request would have given");
        Map(HttpMethods.Delete, "/{id}", handlers.CancelAsync, CancelName, "Cancel a job, unless it has finished");
        return jobs;

        // The API explorer lists a plain request delegate only if its method is among the metadata.
        void Map(string method, string pattern, RequestDelegate handler, string name, string summary) =>
            jobs.MapMethods(pattern, [method], handler).WithMetadata(handler.Method).WithName(name).WithSummary(summary);
    }

    private static JobDatabase ChooseDatabase(IServiceProvider provider)
    {
        string? connection = provider.GetRequiredService<IConfiguration>().GetConnectionString(JobOptions.Section);
        try
        {
            return string.IsNullOrWhiteSpace(connection)
                ? new SqliteJobDatabase(provider.GetRequiredService<IOptions<JobOptions>>().Value.DataDirectory)
                : new PostgresJobDatabase(connection);
        }
        catch (ArgumentException) when (connection is not null)
        {
            // The driver's message may quote the password.
            throw SettingFaults.Of("ConnectionStrings:Jobs must read like Host=db;Database=ruin;Username=ruin;Password=secret.");
        }
    }
}
