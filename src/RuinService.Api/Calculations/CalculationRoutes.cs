using Microsoft.Extensions.Options;
using RuinService.Api.Families;
using RuinService.Api.Hosting;
using RuinService.Api.Questions;
using RuinService.Api.Replies;
using RuinService.Core;

namespace RuinService.Api.Calculations;

internal static class CalculationRoutes
{
    /// <summary>Registers the solver, the queue, the catalogue, and each question for each family.</summary>
    public static IServiceCollection AddCalculations(this IServiceCollection services)
    {
        services.AddSettings<Limits>("Limits").AddSettings<QueueOptions>("Queue").AddSettings<CacheOptions>("Cache");
        services.AddSingleton(provider => new RuinSolver(provider.GetRequiredService<IOptions<CacheOptions>>().Value.Bytes));
        services.AddSingleton<CalculationQueue>().AddHostedService(provider => provider.GetRequiredService<CalculationQueue>());
        services.AddSingleton<Catalogue>().AddSingleton<CalculationEndpoint>();
        services.AddSingleton<ReplyWriter>().AddSingleton<IReplyRenderer, JsonRenderer>();
        foreach (Family family in Family.All)
        {
            foreach (Question question in Question.All)
            {
                services.AddSingleton<Operation>(provider =>
                    new QuestionOperation(family, question, provider.GetRequiredService<RuinSolver>(), provider.GetRequiredService<IOptions<Limits>>().Value));
            }
        }

        return services;
    }

    /// <summary>Maps every <see cref="Operation"/>. Each endpoint has its operation as metadata.</summary>
    public static RouteGroupBuilder MapCalculations(this IEndpointRouteBuilder routes)
    {
        var endpoint = routes.ServiceProvider.GetRequiredService<CalculationEndpoint>();
        RouteGroupBuilder calculations = routes.MapGroup("");
        foreach (Operation operation in routes.ServiceProvider.GetRequiredService<Catalogue>().Operations)
        {
            // The API explorer lists a plain request delegate only if its method is among the metadata.
            RequestDelegate handler = context => endpoint.HandleAsync(context, operation);
            calculations.MapPost(operation.Route, handler).WithMetadata(operation, handler.Method).WithTags(operation.Group);
        }

        return calculations;
    }
}
