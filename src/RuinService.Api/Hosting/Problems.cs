using RuinService.Api.Binding;
using RuinService.Api.Families;
using RuinService.Api.Questions;
using RuinService.Api.Replies;

namespace RuinService.Api.Hosting;

internal static class Problems
{
    /// <summary>Gives a problem body to each refusal that the framework makes without one.</summary>
    public static IApplicationBuilder UseProblems(this IApplicationBuilder app) => app
        .UseExceptionHandler(new ExceptionHandlerOptions
        {
            StatusCodeSelector = failure => failure is BadHttpRequestException bad ? bad.StatusCode : StatusCodes.Status500InternalServerError,
            ExceptionHandler = WriteAsync,
        })
        .UseStatusCodePages(page => WriteAsync(page.HttpContext));

    private static Task WriteAsync(HttpContext context) => ReplyWriter.RefuseAsync(context, Refusal.Of(context.Response.StatusCode, Detail(context)));

    private static string Detail(HttpContext context) => context.Response.StatusCode switch
    {
        StatusCodes.Status404NotFound =>
            $"Nothing is at {Faults.Shorten(context.Request.Path.ToString())}. Questions go to POST /v1/{{family}}/{{question}}, with a family of "
            + $"{string.Join(", ", Family.All.Select(family => family.Name))} and a question of {string.Join(", ", Question.All.Select(question => question.Name))}. "
            + "/swagger lists every route.",
        StatusCodes.Status405MethodNotAllowed => $"The method is {Faults.Shorten(context.Request.Method)}; this route takes {context.Response.Headers.Allow}.",
        StatusCodes.Status500InternalServerError => "The service failed, and has logged why.",
        _ => "The request was refused before it reached a route's own checks. /swagger says what each route takes.",
    };
}
