using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Options;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Hosting;

internal static class HostSetup
{
    public const string DefaultAddress = "http://127.0.0.1:5080";

    /// <summary>A builder that behaves the same from a checkout, a published folder and an installed tool.</summary>
    public static WebApplicationBuilder CreateBuilder(string[] args)
    {
        // The working directory could be anywhere, and the host would watch all of it for changes.
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
        string[] addressKeys = [WebHostDefaults.ServerUrlsKey, WebHostDefaults.HttpPortsKey, WebHostDefaults.HttpsPortsKey];
        if (addressKeys.All(key => string.IsNullOrEmpty(builder.Configuration[key])) && !builder.Configuration.GetSection("Kestrel:Endpoints").Exists())
        {
            builder.WebHost.UseUrls(DefaultAddress);
        }

        builder.Services.AddOptions<KestrelServerOptions>().Configure<IOptions<Limits>>((server, limits) =>
        {
            server.AddServerHeader = false;
            server.Limits.MaxRequestBodySize = limits.Value.BodyBytes;
        });

        // Saves a thread hop on the way in and on the way out. It is safe because no handler blocks on its own connection.
        builder.WebHost.UseSockets(sockets => sockets.UnsafePreferInlineScheduling = true);
        builder.Services.ConfigureHttpJsonOptions(json => ReplyJson.Apply(json.SerializerOptions));
        return builder;
    }

    /// <summary>Binds a section of the configuration. A value out of range or a misspelt key stops the service from starting.</summary>
    public static IServiceCollection AddSettings<T>(this IServiceCollection services, string section)
        where T : class
    {
        services.AddOptions<T>().BindConfiguration(section, binder => binder.ErrorOnUnknownConfiguration = true).ValidateDataAnnotations().ValidateOnStart();
        return services;
    }
}
